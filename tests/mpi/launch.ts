import { spawnSync } from "node:child_process";
import { cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { ROOT } from "../helpers.ts";

/** These keep both MPIs on this machine's loopback and shared memory, and let Open MPI run as root on few cores. */
const LOCAL_ONLY = {
  OMPI_MCA_btl: "self,vader",
  OMPI_MCA_pml: "ob1",
  OMPI_MCA_oob_tcp_if_include: "lo",
  OMPI_MCA_plm: "isolated",
  OMPI_MCA_rmaps_base_oversubscribe: "1",
  OMPI_MCA_hwloc_base_binding_policy: "none",
  OMPI_MCA_odls_base_sigkill_timeout: "0",
  OMPI_ALLOW_RUN_AS_ROOT: "1",
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1",
  UCX_TLS: "self,sm",
  NO_COLOR: "1",
};

/** Each MPI's launcher, under Debian's name for it. CI must have both. */
export const MPIS = [
  { name: "Open MPI", mpiexec: ["mpiexec.openmpi"], foreignLibrary: "libmpich.so.12" },
  { name: "MPICH", mpiexec: ["mpiexec.mpich", "-launcher", "fork", "-iface", "lo"], foreignLibrary: "libmpi.so.40" },
].map((mpi) => ({ ...mpi, ignore: !Deno.env.has("CI") && Boolean(spawnSync(mpi.mpiexec[0], ["--version"]).error) }));

/** Starts `command` under a launcher. Gives its exit code and what it printed, once it has ended. */
export function launch([program, ...options], count, command, env = {}) {
  const args = [...options, "-n", count, ...command].map(String);
  const child = new Deno.Command(program, {
    args,
    env: { ...LOCAL_ONLY, ...env },
    stdin: "null",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  // A job that hangs must fail its test, not the whole suite.
  const watchdog = setTimeout(() => child.kill(), 180_000);
  return child.output().then(({ code, stdout, stderr }) => {
    clearTimeout(watchdog);
    return { code, stdout: new TextDecoder().decode(stdout), stderr: new TextDecoder().decode(stderr) };
  });
}

/** A package in `dir` with the real launcher, whose command line is `tests/mpi/rank.ts`. Returns the launcher. */
export function rankLauncher(dir) {
  cpSync(join(ROOT, "bin"), join(dir, "bin"), { recursive: true });
  symlinkSync(join(ROOT, "node_modules"), join(dir, "node_modules"), "junction");
  Deno.mkdirSync(join(dir, "dist/cli"), { recursive: true });
  const main = pathToFileURL(join(ROOT, "tests/mpi/rank.ts"));
  Deno.writeTextFileSync(join(dir, "dist/cli/main.js"), `import ${JSON.stringify(main)};`);
  return join(dir, "bin/msc-lbm.mjs");
}
