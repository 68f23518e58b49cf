/** The bytes that a format is read from: a file, a part of one, or what unpacks from one. */
import { dirname, isAbsolute, join } from "node:path";
import type { InputError } from "../../../support/errors.ts";
import { checkDecodedSize } from "../box.ts";
import { BinaryFile, damaged, latin1 } from "../file.ts";
import type { Bytes } from "../samples.ts";

const CHUNK_BYTES = 1 << 16;

/** Everything that one reading has opened. */
export class OpenInputs implements Disposable {
  /** The files on disk, in the order in which they were first opened. */
  readonly paths: Set<string> = new Set();
  readonly inputs: Set<Input> = new Set();
  /** What else must be undone, the last first. */
  readonly cleanups: (() => void)[] = [];

  [Symbol.dispose](): void {
    for (const input of this.inputs) input.release();
    for (const cleanup of this.cleanups.reverse()) cleanup();
  }
}

/** Where an input lies. */
export interface Origin {
  readonly open: OpenInputs;
  /** Another file of the same folder or archive, which a header names. */
  sibling(name: string): Promise<Input>;
}

export abstract class Input {
  /** For messages. */
  readonly name: string;
  readonly origin: Origin;
  /** In bytes, where that is known without unpacking. */
  abstract readonly size: number | undefined;

  constructor(name: string, origin: Origin) {
    this.name = name;
    this.origin = origin;
    origin.open.inputs.add(this);
  }

  /** `length` bytes, or fewer where the input ends, in a buffer of their own. */
  abstract readUpTo(offset: number, length: number): Promise<Bytes>;

  /** Frees the file handle or the memory that reading took. A later read takes them again. */
  release(): void {}

  /** Reads on to the checksum that ends a compressed stream. */
  verify(): Promise<void> {
    return Promise.resolve();
  }

  damaged(problem: string): InputError {
    return damaged(this.name, problem);
  }

  /** Refuses an input that is known to end before byte `end`. */
  require(end: number): void {
    if (end > (this.size ?? Infinity)) throw this.damaged(`it ends at byte ${this.size}, and needs ${end}`);
  }

  /** Exactly `length` bytes, in a buffer of their own. */
  async read(offset: number, length: number): Promise<Bytes> {
    if (![offset, length].every((count) => Number.isSafeInteger(count) && count >= 0)) {
      throw this.damaged("it holds an offset or a length that cannot be");
    }
    this.require(offset + length);
    checkDecodedSize(`A piece of ${this.name}`, length);
    const bytes = await this.readUpTo(offset, length);
    if (bytes.length < length) throw this.damaged(`it ends before byte ${offset + length}`);
    return bytes;
  }

  async view(offset: number, length: number): Promise<DataView> {
    return new DataView((await this.read(offset, length)).buffer);
  }

  /** Up to `length` bytes, one character each. */
  async text(offset: number, length: number): Promise<string> {
    return latin1(await this.readUpTo(offset, length));
  }

  /** The bytes from `offset` up to `end`, or to the end of the input. */
  async *chunks(offset: number = 0, end: number = Infinity): AsyncGenerator<Bytes> {
    for (let at = offset; at < end; at += CHUNK_BYTES) {
      const chunk = await this.readUpTo(at, Math.min(CHUNK_BYTES, end - at));
      if (chunk.length === 0) return;
      yield chunk;
    }
  }

  /** The size, even if the whole must be unpacked to count it. */
  async length(): Promise<number> {
    if (this.size !== undefined) return this.size;
    let length = 0;
    for await (const chunk of this.chunks()) length += chunk.length;
    return length;
  }

  /** The first match of a pattern of up to 4 kB from `offset` on, with the offset at which it ends. */
  async find(pattern: RegExp, offset: number): Promise<{ match: string[]; end: number } | undefined> {
    const overlap = 1 << 12;
    for (let at = offset, step = overlap;; at += step, step = 16 * CHUNK_BYTES) {
      const text = await this.text(at, step + overlap), match = text.match(pattern);
      const last = text.length < step + overlap;
      if (match && (last || match.index! < step)) {
        return { match, end: at + match.index! + match[0].length };
      }
      if (last) return undefined;
    }
  }
}

/** A file on disk. */
export class FileInput extends Input {
  readonly size: number;
  #file: BinaryFile | undefined;

  constructor(path: string, open: OpenInputs) {
    const beside = (name: string): string => isAbsolute(name) ? name : join(dirname(path), name.replaceAll("\\", "/"));
    super(path, { open, sibling: (name) => Promise.resolve().then(() => new FileInput(beside(name), open)) });
    this.size = (this.#file = new BinaryFile(path)).size;
    open.paths.add(path);
  }

  readUpTo(offset: number, length: number): Promise<Bytes> {
    const first = Math.min(offset, this.size);
    this.#file ??= new BinaryFile(this.name);
    return Promise.resolve(this.#file.read(first, Math.min(length, this.size - first)));
  }

  override release(): void {
    this.#file?.[Symbol.dispose]();
    this.#file = undefined;
  }
}

/** A stretch of another input. */
export class PartInput extends Input {
  readonly size: number;
  readonly #whole: Input;
  readonly #start: number;

  constructor(whole: Input, start: number, size: number, { name, origin }: Pick<Input, "name" | "origin"> = whole) {
    super(name, origin);
    whole.require(start + size);
    this.size = size;
    this.#whole = whole;
    this.#start = start;
  }

  readUpTo(offset: number, length: number): Promise<Bytes> {
    return this.#whole.readUpTo(this.#start + offset, Math.max(0, Math.min(length, this.size - offset)));
  }
}
