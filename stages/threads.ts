/** Threads for a campaign's long marches. They change no bit of a result, so they are no parameter of a job. */
import type { Job, JobOutput } from "../pipeline/store.ts";
import type { JobContext, JobRunner } from "../pipeline/worker.ts";
import { sitesOf } from "./flow.ts";
import { MARCH, type MarchParams } from "./jobs/march.ts";

/** A march on fewer sites is usually over before its threads have paid for their start. */
const FEWEST_SITES = 2 ** 18;

/** The paper times one core, so a march whose time may count in a ratio keeps to one thread. */
function takesThreads({ kind, params }: Job): boolean {
  const { options, timed } = params as MarchParams;
  return kind === MARCH.name && !timed && sitesOf(options) >= FEWEST_SITES;
}

/** A runner that gives the large untimed marches `threads` threads, and says so in their records. */
export function withThreads(runner: JobRunner, threads: number): JobRunner {
  async function run(job: Job, context: JobContext): Promise<JobOutput> {
    if (threads === 1 || !takesThreads(job)) return await runner.run(job, context);
    const params = job.params as MarchParams;
    const threaded = { ...job, params: { ...params, options: { ...params.options, threads } } };
    const { result, measured } = await runner.run(threaded, context);
    return { result, measured: { ...measured, threads } };
  }
  return { ...runner, run };
}
