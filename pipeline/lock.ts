import { setTimeout as sleep } from "node:timers/promises";
import { InputError, messageOf } from "../support/errors.ts";
import { resolveInside, SCRATCH } from "./files.ts";

/** A process that has just been killed may take this long to let go. */
const PATIENCE_MS = 1500;
const RETRY_MS = 100;

function openLockFile(dir: string): Deno.FsFile {
  const path = resolveInside(dir, `${SCRATCH}/lock`), ignore = resolveInside(dir, `${SCRATCH}/.gitignore`);
  try {
    Deno.mkdirSync(resolveInside(dir, SCRATCH), { recursive: true });
    Deno.writeTextFileSync(ignore, "*\n");
    return Deno.openSync(path, { create: true, read: true, write: true });
  } catch (error) {
    const cause = messageOf(error).replace(/ \(os error.*/s, "");
    throw new InputError(`Cannot write in ${dir}: ${cause}. Mend that, or give another folder.`);
  }
}

/**
 * Makes `dir` if need be, and takes it for this process until the result is disposed of. The lock is the
 * operating system's, so it ends with the process, however that ends, and is never stale.
 */
export async function lockFolder(dir: string): Promise<Disposable> {
  const file = openLockFile(dir);
  for (let waited = 0; waited <= PATIENCE_MS; waited += RETRY_MS) {
    if (file.tryLockSync(true)) return file;
    await sleep(RETRY_MS);
  }
  file.close();
  throw new InputError(`Another process is working in ${dir}. Wait for it, stop it, or give another folder.`);
}
