import { Buffer } from "node:buffer";
import { closeSync, openSync, readSync, statSync } from "node:fs";
import { InputError } from "../../support/errors.ts";
import type { Bytes } from "./samples.ts";

const MISSING = "there is no such file or folder. Check the path.";
const DENIED = "permission denied. Make it readable.";
const ACCESS_PROBLEMS: Record<string, string> = {
  ENOENT: MISSING,
  ENOTDIR: MISSING,
  ENAMETOOLONG: MISSING,
  ELOOP: MISSING,
  EACCES: DENIED,
  EPERM: DENIED,
  NotCapable: "it is a device or a pipe. Give the path of a file.",
};

/** Runs `open` on a path that the user gave, and explains the usual failures. */
export function accessing<Value>(path: string, open: () => Value): Value {
  if (path.includes("\0")) throw new InputError(`Cannot read ${JSON.stringify(path)}: ${MISSING}`);
  try {
    return open();
  } catch (error) {
    const { code = "", name } = error as NodeJS.ErrnoException;
    const problem = ACCESS_PROBLEMS[code] ?? ACCESS_PROBLEMS[name];
    throw problem ? new InputError(`Cannot read ${path}: ${problem}`) : error;
  }
}

/** An error that says what is wrong with a file. */
export function damaged(name: string, problem: string): InputError {
  return new InputError(`${name} is damaged: ${problem}. Copy or export it again.`);
}

/** Bytes as text, one character each. */
export function latin1(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
}

/** A file that is read piece by piece, so that a header can be checked before any data is loaded. */
export class BinaryFile implements Disposable {
  readonly path: string;
  readonly size: number;
  readonly #descriptor: number;

  constructor(path: string) {
    const info = accessing(path, () => statSync(path));
    if (!info.isFile()) throw new InputError(`Cannot read ${path}: it is not a file. Give the path of a file.`);
    this.path = path;
    this.size = info.size;
    this.#descriptor = accessing(path, () => openSync(path, "r"));
  }

  /** Exactly `length` bytes, in a buffer of their own. */
  read(offset: number, length: number): Bytes {
    const cutShort = (): InputError => damaged(this.path, `it ends at byte ${this.size}, and needs ${offset + length}`);
    if (!(offset >= 0 && length >= 0 && offset + length <= this.size)) throw cutShort();
    const bytes = new Uint8Array(length);
    for (let filled = 0; filled < length;) {
      const count = readSync(this.#descriptor, bytes, filled, Math.min(length - filled, 2 ** 30), offset + filled);
      if (!count) throw cutShort();
      filled += count;
    }
    return bytes;
  }

  /** Up to `length` bytes, one character each. */
  text(offset: number, length: number): string {
    return latin1(this.read(offset, Math.min(length, this.size - offset)));
  }

  [Symbol.dispose](): void {
    closeSync(this.#descriptor);
  }
}
