/** The experiments: grids of marches or of probes, each run as declared and never abandoned. */
import { type Protocol, recordPath, type Stage, type Task } from "../pipeline/task.ts";
import { InputError } from "../support/errors.ts";
import { cellName, explicitOf, flowTags, type MarchOptions, needsReference } from "./flow.ts";
import { distinct, expand, jobName, type Placed, tasksOf } from "./grids.ts";
import { jobOf, need } from "./jobs/kind.ts";
import { MARCH, type Marched } from "./jobs/march.ts";
import { COLLISION_EQUIVALENCE, FOURIER_THRESHOLD } from "./jobs/periodic-probes.ts";
import type { Probe, ProbeParams } from "./jobs/probes.ts";
import { REFERENCE_CONTRACTION, STOKES_CORRECTOR } from "./jobs/wall-probes.ts";
import type { Experiment, Manifest } from "./manifest.ts";

type Marches = Extract<Experiment, { kind: "marches" }>;

function marchTaskName({ name }: Marches, options: MarchOptions): string {
  return `experiments/${name}/${cellName(options)}/${options.scheme}`;
}

function optionsOf({ name, runs }: Marches): MarchOptions[] {
  return runs.flatMap(expand).map(({ dt, ...options }) => {
    if (dt === undefined) return options;
    if (options.steps === undefined) throw new InputError(`The experiment ${name} gives dt. Give steps too.`);
    return { ...options, horizon: dt * options.steps };
  });
}

function* marchOf(experiment: Marches, options: MarchOptions): Protocol<Marched | undefined> {
  const implicit = options.scheme !== "explicit";
  const measured = implicit && experiment.errors && needsReference(options);
  const reference = measured ? yield* marchOf(experiment, explicitOf(options)) : undefined;
  return yield* need(MARCH, recordPath(marchTaskName(experiment, options), jobName(options)), {
    options,
    reference: reference?.result.checksum ?? undefined,
    history: (implicit && experiment.history) || undefined,
  });
}

function marchTasks(experiment: Marches): Task[] {
  const runs = optionsOf(experiment);
  const references = experiment.errors ? runs.filter(needsReference).map(explicitOf) : [];
  const groups = Map.groupBy([...references, ...runs], (options) => marchTaskName(experiment, options));
  return [...groups].map(([name, members]) => {
    const [first] = members, served = first.scheme === "explicit" ? [first, ...runs] : [first];
    return {
      name,
      tags: { ...flowTags(first, served.map(({ scheme }) => scheme)), experiment: [experiment.name] },
      *jobs(): Protocol {
        for (const options of distinct(members, jobName)) yield* marchOf(experiment, options);
      },
    };
  });
}

function probeTasks<Params extends ProbeParams>(name: string, kind: Probe<Params>, points: Params[]): Task[] {
  return tasksOf(points.map((params): Placed<Params> => {
    const task = `experiments/${name}/${cellName(params)}`;
    const tags = { ...flowTags(params, []), experiment: [name] };
    return { task, tags, job: jobOf(kind, recordPath(task, jobName(params)), params) };
  }));
}

function experimentTasks(experiment: Experiment): Task[] {
  const periodic = { case: "tgv2d" } as const, cavity = { case: "cavity" } as const, { name } = experiment;
  switch (experiment.kind) {
    case "marches":
      return marchTasks(experiment);
    case "collision-equivalence":
      return probeTasks(
        name,
        COLLISION_EQUIVALENCE,
        experiment.runs.flatMap((grid) => expand({ ...periodic, ...grid })),
      );
    case "fourier-threshold":
      return probeTasks(name, FOURIER_THRESHOLD, experiment.runs.flatMap((grid) => expand({ ...periodic, ...grid })));
    case "stokes-corrector": {
      const grids = experiment.runs.map(({ wallPressure, ...grid }) => ({ ...cavity, ...grid, variant: wallPressure }));
      return probeTasks(name, STOKES_CORRECTOR, grids.flatMap(expand));
    }
    case "reference-contraction": {
      const grids = experiment.runs.map(({ reference, ...grid }) => ({ ...cavity, ...grid, variant: reference }));
      return probeTasks(name, REFERENCE_CONTRACTION, grids.flatMap(expand));
    }
  }
}

export function experimentsStage({ experiments }: Manifest): Stage {
  return { name: "experiments", tasks: experiments.flatMap(experimentTasks) };
}
