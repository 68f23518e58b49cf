/** Flattens a campaign's records into the tables of schema.ts. */
import { chainOf } from "../../pipeline/driver.ts";
import type { Host } from "../../pipeline/host.ts";
import { follow, passes, RECORDS, type Stage, statusOf } from "../../pipeline/task.ts";
import type { Table } from "../../support/table.ts";
import { publishedRatio } from "../budgets.ts";
import type { Campaign } from "../campaign.ts";
import { baselineOf, type Cell, searchTaskName } from "../cells.ts";
import { horizonOf } from "../costs.ts";
import { machOf } from "../flow.ts";
import { boundOf } from "../gates.ts";
import { distinct } from "../grids.ts";
import type { Manifest, Reading } from "../manifest.ts";
import { changesFlow } from "../readings.ts";
import { searchOf, statusUnder } from "../search.ts";
import { doubtsOf, timingOf } from "../timing.ts";
import { flowColumns, type Rows, rowsOf } from "./runs.ts";
import { type Row, TABLE_SCHEMAS, type TableName } from "./schema.ts";

/** The rows of each table. */
export type AllRows = Required<Rows>;

/** `solve --gate` takes a relative bound. It has no flag for another factor in the matched gate. */
function gateFlags({ bound, applies }: Reading, { gates }: Manifest): string[] {
  const isRelative = (name: string): boolean => gates.some((gate) => gate.name === name && gate.kind === "relative");
  return bound && applies.every((scope) => scope.gates?.every(isRelative)) ? [`--gate ${bound}`] : [];
}

function readingRow(reading: Reading, index: number, manifest: Manifest): Row<"readings"> {
  const { name, topic, title, text, basis, options = {}, bound } = reading;
  const flags = Object.entries(options).sort().map(([key, value]) =>
    `--${key.replace(/[A-Z]/g, "-$&").toLowerCase()} ${value}`
  );
  return {
    ...{ reading: name, position: index + 1, topic, title, description: text, basis },
    flags: [...flags, ...gateFlags(reading, manifest)].join(" "),
    same_problem: !bound && !changesFlow(reading),
  };
}

function headRows({ manifest, header, stages, store }: Campaign): Rows {
  const links = chainOf(stages, store);
  return {
    campaign: [{
      name: manifest.name,
      title: manifest.title,
      release: header.release,
      manifest_hash: header.manifest,
      kernel_hash: header.code.kernels,
      solver_hash: header.code.solver,
      complete: links.length === stages.length,
      explicit_repetitions: manifest.timing.explicitRepetitions,
      scheme_repetitions: manifest.timing.schemeRepetitions,
    }],
    choices: manifest.choices,
    readings: manifest.readings?.map((reading, index) => readingRow(reading, index, manifest)),
    stages: links.map(({ path, hash, manifest: { stage, files } }, i) => (
      { position: i + 1, stage, file: path, hash, records: Object.keys(files).length }
    )),
  };
}

function hostRow({ id, memoryBytes, ...facts }: Host): Row<"hosts"> {
  return { host: id, memory_bytes: memoryBytes, ...facts };
}

function* stageRows(stage: Stage, { store }: Campaign): Generator<Rows> {
  for (const task of stage.tasks) {
    const experiment = task.tags.experiment?.[0] as string | undefined, reading = task.tags.reading?.[0];
    for (const { job, record } of statusOf(task, store).visits) {
      if (!record) continue;
      const { runs, ...others } = rowsOf({ record: job.path, experiment }, record);
      yield { ...others, hosts: [hostRow(record.measured.host)] };
      yield reading ? { reading_runs: runs?.map((row) => ({ reading, ...row })) } : { runs };
    }
  }
  const checks = stage.checks ? follow(stage.checks(), store).value : [];
  yield { checks: checks.map((check) => ({ ...check, stage: stage.name, passed: passes(check) })) };
}

function finalistRows(cell: Cell, store: Campaign["store"]): Row<"finalists">[] {
  return cell.schemes.flatMap((scheme) => {
    const search = follow(searchOf(cell, scheme), store).value, folder = `${RECORDS}/${searchTaskName(cell, scheme)}`;
    return (search.complete ? cell.gates : []).map(({ name: gate }) => {
      const status = statusUnder(gate, cell, scheme, search), record = search.finalists.get(gate)?.path;
      const out_of_reach = status === "out-of-reach" ? publishedRatio(cell, scheme, gate) : null;
      return { cell: cell.name, scheme, gate, status, record, out_of_reach, folder };
    });
  });
}

function cellRows(cell: Cell, { store }: Campaign): Rows {
  const { name, flow, search, series, gates } = cell, baseline = follow(baselineOf(cell), store).value;
  return {
    cells: [{
      cell: name,
      ...flowColumns(flow),
      horizon: horizonOf(flow),
      mach: machOf(flow),
      step_counts: search.steps.join(", "),
      brackets: search.brackets.join(", "),
      tolerances: search.tolerances.map((tol) => tol.toExponential()).join(", "),
      max_iterations: search.maxIterations,
      explicit_error: baseline?.result.error,
      record: baseline?.path,
    }],
    series: series.map((each) => ({ series: each, cell: name })),
    gates: gates.map((gate) => ({
      cell: name,
      gate: gate.name,
      measure: gate.kind === "matched" ? "error_abs" : "error_rel",
      bound: boundOf(gate, baseline?.result.error ?? null),
    })),
    finalists: finalistRows(cell, store),
    reading_finalists: cell.readings.flatMap((each) =>
      finalistRows(each, store).map((row) => ({ reading: each.reading!.name, ...row }))
    ),
  };
}

/** A cell has timings only once it has them all, from one machine. */
function timingRows(cell: Cell, { store, manifest }: Campaign): Rows {
  const { value: repetitions, visits } = follow(timingOf(cell, manifest.timing), store);
  const hosts = new Set(repetitions.map(({ time }) => time.host.id));
  if (hosts.size > 1 || visits.some(({ record }) => !record)) return {};
  const runs = Map.groupBy(repetitions, ({ run }) => run);
  return {
    timings: repetitions.map(({ path, run, repetition, position, time }) => ({
      ...{ record: path, cell: cell.name, scheme: run.params.options.scheme, run: run.path, repetition, position },
      ...{ seconds: time.seconds, load: time.load, pinned: time.pinned, host: time.host.id },
      setup_seconds: time.setupSeconds,
      cpu_share: time.cpuShare,
      from_search: time.fromSearch ?? false,
    })),
    warnings: [...runs].flatMap(([{ path, params }, own]) =>
      doubtsOf(own).map((message) => ({ cell: cell.name, scheme: params.options.scheme, run: path, message }))
    ),
  };
}

export function flatten(campaign: Campaign): AllRows {
  const parts = [
    headRows(campaign),
    ...campaign.stages.flatMap((stage) => [...stageRows(stage, campaign)]),
    ...campaign.cells.flatMap((cell) => [cellRows(cell, campaign), timingRows(cell, campaign)]),
  ];
  const names = Object.keys(TABLE_SCHEMAS) as TableName[];
  const rows: AllRows = Object.fromEntries(
    names.map((name) => [name, parts.flatMap<object>((part) => part[name] ?? [])]),
  ) as AllRows;
  return { ...rows, hosts: distinct(rows.hosts, ({ host }) => String(host)) };
}

export function tablesOf(rows: AllRows): Table[] {
  return Object.entries(TABLE_SCHEMAS).map(([name, schema]) => {
    const columns = Object.entries(schema.columns).map(([column, [type]]) => ({ name: column, type }));
    const records: Record<string, Table["rows"][number][number] | undefined>[] = rows[name as TableName];
    return { name, columns, rows: records.map((row) => columns.map((column) => row[column.name] ?? null)) };
  });
}
