import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../support/errors.ts";
import { cannotWrite, PARTIAL, removeInside, resolveInside, SCRATCH } from "./files.ts";

/** A process that has just been killed may take this long to let go. */
const PATIENCE_MS = 1500;
const RETRY_MS = 100;

const LOCK = `${SCRATCH}/lock`;
const IGNORE = `${SCRATCH}/.gitignore`;

/** The lock file, open and locked, unless another process has it or has just removed it. */
function tryLock(dir: string): Deno.FsFile | undefined {
  const path = resolveInside(dir, LOCK), ignore = resolveInside(dir, IGNORE);
  let file: Deno.FsFile | undefined;
  try {
    Deno.mkdirSync(dirname(path), { recursive: true });
    file = Deno.openSync(path, { create: true, read: true, write: true });
    if (file.tryLockSync(true) && file.statSync().ino === Deno.statSync(path).ino) {
      Deno.writeTextFileSync(ignore, "*\n");
      return file;
    }
  } catch (error) {
    if (!(file && error instanceof Deno.errors.NotFound)) {
      file?.close();
      throw cannotWrite(dir, error);
    }
  }
  file.close();
  return undefined;
}

function holdsOnly(path: string, names: readonly string[]): boolean {
  return [...Deno.readDirSync(path)].every(({ name }) => names.includes(name));
}

/** Lets go, and removes the scratch folder if nothing is left in it. */
function release(dir: string, file: Deno.FsFile): void {
  using _ = file;
  try {
    const scratch = resolveInside(dir, SCRATCH), partial = resolveInside(dir, PARTIAL);
    Deno.mkdirSync(partial, { recursive: true });
    if (holdsOnly(partial, []) && holdsOnly(scratch, ["lock", ".gitignore", "partial"])) removeInside(dir, SCRATCH);
  } catch {
    // What is left in a scratch folder is in nobody's way.
  }
}

/**
 * Makes `dir` if need be, and takes it for this process until the result is disposed of. The lock is the
 * operating system's, so it ends with the process, however that ends, and is never stale.
 */
export async function lockFolder(dir: string): Promise<Disposable> {
  for (let waited = 0; waited <= PATIENCE_MS; waited += RETRY_MS) {
    const file = tryLock(dir);
    if (file) return { [Symbol.dispose]: (): void => release(dir, file) };
    await sleep(RETRY_MS);
  }
  throw new InputError(`Another process is working in ${dir}. Wait for it, stop it, or give another folder.`);
}
