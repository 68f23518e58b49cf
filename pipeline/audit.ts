/** The part of an audit that needs no physics: records against protocols, and the chain of stage manifests. */
import { linkPath, readLink, type StageManifest } from "./chain.ts";
import { HEADER } from "./folder.ts";
import { sha256 } from "./hash.ts";
import { formatStored } from "./json.ts";
import type { RecordStore } from "./store.ts";
import { compareHashes, type Finding } from "./sums.ts";
import { describeFailure, failedChecks, RECORDS, type Stage, statusOf, type TaskStatus, type Visit } from "./task.ts";

/** A folder as the audit found it. */
export interface Evidence {
  dir: string;
  /** The hash of every file. */
  actual: ReadonlyMap<string, string>;
  /** It claims to be finished, so whatever is absent is a fault. */
  finished: boolean;
}

/** After a record that is unusable, the parameters of later ones cannot be known, so they are not judged. */
function visitProblem(visit: Visit, finished: boolean): string | undefined {
  if (visit.state === "current") return undefined;
  if (visit.state === "corrupt") return visit.why;
  if (visit.provisional || !finished) return undefined;
  if (visit.state === "missing") return "missing: the manifest calls for it";
  return `it is not the job that the manifest and the records before it call for (${visit.why})`;
}

function taskFindings({ task, visits, mixed }: TaskStatus, finished: boolean): Finding[] {
  const findings = visits.flatMap((visit) => {
    const reason = visitProblem(visit, finished);
    return reason ? [{ file: visit.job.path, reason }] : [];
  });
  if (mixed) findings.push({ file: `${RECORDS}/${task.name}`, reason: "its times come from several machines" });
  return findings;
}

export interface RecordAudit {
  findings: Finding[];
  /** The records that each stage calls for. Undefined from the first stage with one that is unusable. */
  paths: (string[] | undefined)[];
  tasksLeft: number;
}

export function auditRecords(stages: readonly Stage[], store: RecordStore, { finished }: Evidence): RecordAudit {
  const audit: RecordAudit = { findings: [], paths: [], tasksLeft: 0 };
  for (const stage of stages) {
    const statuses = stage.tasks.map((task) => statusOf(task, store));
    audit.tasksLeft += statuses.filter(({ done }) => !done).length;
    audit.paths.push(
      audit.tasksLeft > 0 ? undefined : statuses.flatMap(({ visits }) => visits.map(({ job }) => job.path)),
    );
    audit.findings.push(
      ...statuses.flatMap((status) => taskFindings(status, finished)),
      ...failedChecks(stage, store).map((check) => ({
        file: check.record,
        reason: `a check fails: ${describeFailure(check)}`,
      })),
    );
  }
  return audit;
}

/** How the files that a stage manifest lists differ from those that belong to its stage. */
export function compareMembers(link: string, { files }: StageManifest, expected: readonly string[]): Finding[] {
  const listed = new Set(Object.keys(files)), wanted = new Set(expected);
  return [
    ...[...wanted.difference(listed)].map((file) => ({ file, reason: `missing from ${link}` })),
    ...[...listed.difference(wanted)].map((file) => ({
      file,
      reason: `extra: ${link} lists it, but nothing calls for it`,
    })),
  ];
}

export interface ChainAudit {
  findings: Finding[];
  /** The stage manifests that could be read, by path. */
  links: Map<string, StageManifest>;
}

/** Checks each stage manifest against its files and the link before. `paths` are those of `auditRecords`. */
export function auditChain(names: readonly string[], paths: RecordAudit["paths"], evidence: Evidence): ChainAudit {
  const { dir, actual, finished } = evidence, findings: Finding[] = [], links = new Map<string, StageManifest>();
  for (const [i, name] of names.entries()) {
    const file = linkPath(i + 1, name), before = i === 0 ? HEADER : linkPath(i, names[i - 1]);
    const stored = readLink(dir, file), link = stored?.value;
    if (!link) {
      if (stored || finished) findings.push({ file, reason: stored?.problem ?? "missing" });
      continue;
    }
    // A campaign that is being resumed may hold stage manifests that are yet to be replaced.
    if (!finished) continue;
    links.set(file, link);
    if (link.stage !== name) findings.push({ file, reason: `swapped: it is the manifest of the stage ${link.stage}` });
    if (sha256(formatStored(link)) !== stored.hash) {
      findings.push({ file, reason: "changed: it is not as we write it" });
    }
    if (link.previous !== actual.get(before)) {
      findings.push({ file, reason: `the chain is broken: it does not hold the hash of ${before}` });
    }
    findings.push(...compareHashes(link.files, actual, file), ...paths[i] ? compareMembers(file, link, paths[i]) : []);
  }
  return { findings, links };
}
