/**
 * Stands in for sbatch, squeue and scontrol on a cluster with accounting, which the one-node test cluster has not.
 * Its first argument is its folder, where state.json holds the scene and the queue. Tasks end without running.
 */
import { join } from "node:path";

const [dir, program, ...args] = Deno.args, path = join(dir, "state.json");
const state = JSON.parse(Deno.readTextFileSync(path));
const option = (name) => args.find((arg) => arg.startsWith(`--${name}=`))?.split("=")[1];
const cluster = option("clusters") ?? "local", queued = state.tasks.filter((task) => task.state !== "COMPLETED");

function end(stdout, stderr = "") {
  Deno.writeTextFileSync(path, JSON.stringify(state));
  console.log(stdout);
  console.error(stderr);
  Deno.exit(stderr ? 1 : 0);
}

const call = state.calls[program] = (state.calls[program] ?? 0) + 1, timesOut = state.timeOuts[program]?.includes(call);
const TIME_OUT = `${program}: error: Socket timed out on send/recv operation`;

if (program === "scontrol") timesOut ? end("", TIME_OUT) : end("MaxArraySize = 1001");
if (program === "sbatch") {
  await new Response(Deno.stdin.readable).text();
  const count = Number(option("array").split("-")[1]) + 1, job = 100 + call;
  if (queued.length + count > state.maxSubmit) {
    const policy = "Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)";
    end("", `sbatch: error: ${state.limitName}\nsbatch: error: Batch job submission failed: ${policy}`);
  }
  for (let index = 0; index < count; index++) {
    state.tasks.push({
      job,
      cluster,
      name: option("job-name"),
      index,
      state: "PENDING",
      cpus: option("cpus-per-task"),
    });
  }
  timesOut ? end("", TIME_OUT) : end(cluster === "local" ? `${job}` : `${job};${cluster}`);
}
if (timesOut) end("", TIME_OUT);
if (call > state.busyCalls) { for (const task of queued) task.state = "COMPLETED"; }
const shown = state.tasks.filter((task) => task.cluster === cluster && option("name").split(",").includes(task.name));
const lines = shown.map(({ name, index, job, state }) => `${name}/${index}|${job}|${state}|None`);
end([...cluster === "local" ? [] : [`CLUSTER: ${cluster}`], ...lines].join("\n"));
