/** The body of `msc-lbm job`: tasks of a campaign, or of an audit's replay. */
import { currentCode } from "../pipeline/code.ts";
import { RecordStore } from "../pipeline/store.ts";
import { serve } from "../pipeline/worker.ts";
import { InputError } from "../support/errors.ts";
import { removeIfAbandoned, replayTasks } from "./audit/replay-folder.ts";
import { hasCurrentCode, openCampaign } from "./campaign.ts";
import { RUNNER } from "./jobs/mod.ts";
import { withThreads } from "./threads.ts";

type Names = Iterable<string> | AsyncIterable<string>;

export function serveCampaign(dir: string, names: Names, threads: number): Promise<boolean> {
  const campaign = openCampaign(dir);
  if (!hasCurrentCode(campaign)) {
    throw new InputError(`The campaign in ${dir} was begun by another version of the solver. Run \`reproduce\` again.`);
  }
  return serve(names, campaign.stages.flatMap(({ tasks }) => tasks), campaign.store, withThreads(RUNNER, threads));
}

/** A replay's records are to be compared, not trusted, so any result is written. */
export function serveReplay(dir: string, names: Names): Promise<boolean> {
  removeIfAbandoned(dir);
  return serve(names, replayTasks(dir), new RecordStore(dir, currentCode(), () => undefined), RUNNER);
}
