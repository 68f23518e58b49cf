/** Files of the campaign that `everyKind()` makes, and forgeries of its records. */

const CELL = "records/search/tgv2d-n32-re1";
export const BASELINE = `${CELL}/explicit/march.json`;
export const FINALIST = `${CELL}/macro/steps8-tol1e-8.json`;
export const LOSER = `${CELL}/macro/steps8-tol1e-10.json`;
const ABANDONED = `${CELL}/picard/steps8-tol1e-8.json`;
export const SKIPPED = `${CELL}/macro/steps64-tol1e-8.json`;
const WALL_FINALIST = "records/search/cavity-n16-re10/adaptive/steps8-tol1e-8.json";
export const TIMED = "records/timing/tgv2d-n32-re1/macro-steps8-tol1e-8-1.json";
const BORROWED = "records/timing/tgv2d-n32-re1/explicit-march-1.json";
export const ORDER = "records/order/tgv2d-n32-re1/macro/horizon100-levels3-steps16-tol1e-12.json";
export const JACOBIAN = "records/jacobian/cavity-n8-re1/dt8-perturbation1e-6-rest.json";
export const HISTORY = "records/experiments/picard-tail/tgv2d-n16-re1/picard/horizon8-steps2-tol1e-10.json";
const FAST = "records/search/cavity-n16-re10/fast/bdf2-steps8-tol0.001.json";
export const MEASURED = "records/experiments/error-floor/cavity-n8-re1/frozen/steps4-tol1e-10.json";
export const TABLE = "report/tables/finalists.csv";

/** Edits that keep every hash right, with the file and the reason that the audit must give. */
export const FORGERIES = {
  "a residual over its tolerance": [FINALIST, (r) => r.result.maxResidual = 1e-7, /over its tolerance/],
  "a looser tolerance": [FINALIST, (r) => r.params.options.tol = 1e-6, /not the job.*tol/],
  "less work than iterations": [FINALIST, (r) => r.result.work = 3, /less than its iterations/],
  "a step left out": [FINALIST, (r) => r.result.iterations.pop(), /7 steps, not 8/],
  "an earlier end": [HISTORY, (r) => r.result.horizon = 4, /ends at 4/],
  "an edited history": [HISTORY, (r) => r.result.residuals[0].pop(), /history does not match/],
  "another reference": [WALL_FINALIST, (r) => r.result.reference = "0".repeat(64), /another reference/],
  "an impossibly small error": [WALL_FINALIST, (r) => r.result.distance = 0, /cannot go with/],
  "a finalist that fails its gate": [FINALIST, (r) => r.result.error *= 100, /not the job/, CELL],
  "a wider matched gate": [BASELINE, (r) => r.result.error = 1e-12, /not the job|cannot go with/, CELL],
  "an invented excuse": [SKIPPED, (r) => r.params.outcome = "cannot-converge", /not the job.*outcome/],
  "a winner called abandoned": [
    FINALIST,
    (r) =>
      Object.assign(r.result, {
        outcome: "cannot-win",
        checksum: null,
        velocityRms: null,
        error: null,
        failedStep: 8,
        reason: "",
      }),
    /no such limit/,
  ],
  "an error of a march that failed": [ABANDONED, (r) => r.result.error = 0, /failed, yet has/],
  "another run timed": [TIMED, (r) => r.result.checksum = "0".repeat(64), /not the search's/],
  "a time from another machine": [TIMED, (r) => r.measured.host.id = "other", /several machines/, "records/timing"],
  "a slower baseline": [BASELINE, (r) => r.measured.seconds += 100, /longer than its whole job/],
  "a slower repetition": [TIMED, (r) => r.measured.seconds += 100, /longer than its whole job/],
  "another processor": [TIMED, (r) => r.measured.host.cpu = "8086", /describes its machine otherwise/],
  "a borrowed load that differs": [BORROWED, (r) => r.measured.load += 1, /claims the search's time/],
  "a negative time": [TIMED, (r) => r.measured.seconds = -1, /wrong shape/],
  "a borrowed time that differs": [BORROWED, (r) => r.measured.seconds *= 2, /claims the search's time/],
  "a minimum that the tables lack": [TIMED, (r) => r.measured.seconds = 1e-9, /not what the queries give/, TABLE],
  "a first-order scheme": [ORDER, (r) => r.result.levels[1].difference *= 2, /a check fails.*observed order/],
  "a wrong Jacobian": [JACOBIAN, (r) => r.result.values[0].value = 0.1, /a check fails.*Jacobian/],
  "a wrong Jacobian under a wider bound": [JACOBIAN, (r) => {
    r.result.values[0].value = 0.5;
    r.result.values.find(({ quantity }) => quantity === "bound").value = 1;
  }, /its bound is 1/],
  "order residuals over the tolerance, with no largest": [
    ORDER,
    (r) => Object.assign(r.result.levels[0], { minResidual: 1e-3, finalResidual: 1e-3, maxResidual: null }),
    /lacks a residual/,
  ],
  "a final order residual over the tolerance": [ORDER, (r) => r.result.levels[0].finalResidual = 1, /its tolerance/],
  "an abandoned march with more steps than it has": [
    ABANDONED,
    (r) => Object.assign(r.result, { iterations: Array(9).fill(2), failedStep: 9, work: 40 }),
    /9 steps, not 8/,
  ],
  "a march abandoned within its budget": [
    ABANDONED,
    (r) => Object.assign(r.result, { iterations: [3], failedStep: 1, work: 3 }),
    /within its limit/,
  ],
  "iterations of `fast` that its work cannot hold": [FAST, (r) => r.result.iterations[0] += 1000, /less than its it/],
  "another horizon than the case's": [WALL_FINALIST, (r) => r.result.horizon /= 2, /ends at 192, not at 384/],
  "more iterations than the case allows": [WALL_FINALIST, (r) => r.result.iterations[0] = 4001, /K_max = 4000/],
  "an experiment's distance of 0, and its velocity doubled": [MEASURED, (r) => {
    r.result.distance = 0;
    r.result.velocityRms *= 2;
  }, /cannot go with/],
  "a velocity that is not within its error of the analytic": [HISTORY, (r) => r.result.velocityRms *= 2, /analytic/],
  "other code": [FINALIST, (r) => r.code.solver = "0".repeat(64), /sources of the solver/],
};
