/** `Ranks` over one MPI communicator. Every call is non-blocking, so that we decide how a rank waits. */
import type { Message, Ranks } from "../../support/ranks.ts";
import type { Handle, MpiLibrary } from "./mpi-library.ts";

/** MPI counts in 32-bit ints, so a longer message travels in pieces. */
const PIECE_BYTES = 2 ** 30;
const TAG = 0;

/**
 * MPI's own waits spin, which starves a rank with work that has been put on the same core. We spin briefly, then offer
 * the core between polls, and then sleep between them for a share of the time waited.
 */
const WAIT = { spinMs: 0.02, yieldMs: 2, sleepShare: 0.05, shortestSleepMs: 0.02, longestSleepMs: 1 };

/** A poll that takes this long has copied data, and more is likely to follow. */
const BUSY_POLL_MS = 0.01;

const ALARM = new Int32Array(new SharedArrayBuffer(4));

/** An operation under way. */
interface Request {
  /** Room for an MPI_Request of either family. */
  handle: Uint8Array;
  /** What MPI reads or writes. Holding it keeps it from the garbage collector. */
  buffers: ArrayBufferView[];
  /** For a receive, the piece that it must fill. */
  receive?: Message;
}

/** Thrown when the other ranks do not take part in time. The communicator cannot be used after it. */
export class RanksTimeout extends Error {}

/** Reading `buffer` moves a short array out of V8's heap, where it could change its address while MPI uses it. */
function addressOf(view: ArrayBufferView): Deno.PointerValue {
  return view.buffer.byteLength === 0 ? null : Deno.UnsafePointer.of(view as Uint8Array<ArrayBuffer>);
}

export class MpiRanks implements Ranks {
  readonly rank: number;
  readonly count: number;
  readonly #library: MpiLibrary;
  readonly #communicator: Handle;
  readonly #awakeMs: number;
  readonly #timeoutMs: number;
  readonly #result: Int32Array<ArrayBuffer> = new Int32Array(new ArrayBuffer(4));
  /** Room for an MPI_Status of either family. */
  readonly #status: Uint8Array<ArrayBuffer> = new Uint8Array(new ArrayBuffer(64));
  /** Room for MPI_Request values, kept for reuse. */
  readonly #handles: Uint8Array<ArrayBuffer>[] = [];
  #requests: Request[] = [];

  /** `crowded` says that the node has more ranks than cores. A wait longer than `timeoutMs` throws `RanksTimeout`. */
  constructor(
    library: MpiLibrary,
    communicator: Handle,
    { crowded, timeoutMs = Infinity }: { crowded: boolean; timeoutMs?: number },
  ) {
    this.#library = library;
    this.#communicator = communicator;
    this.#awakeMs = crowded ? WAIT.spinMs : WAIT.yieldMs;
    this.#timeoutMs = timeoutMs;
    library.calls.MPI_Comm_rank(communicator, this.#result);
    this.rank = this.#result[0];
    library.calls.MPI_Comm_size(communicator, this.#result);
    this.count = this.#result[0];
  }

  exchange(sends: readonly Message[], receives: readonly Message[]): void {
    const { calls, byte } = this.#library;
    for (const piece of receives.flatMap(piecesOf)) {
      const { peer, bytes } = piece, handle = this.#newRequest([bytes], piece);
      calls.MPI_Irecv(addressOf(bytes), bytes.length, byte, peer, TAG, this.#communicator, handle);
    }
    for (const { peer, bytes } of sends.flatMap(piecesOf)) {
      calls.MPI_Isend(addressOf(bytes), bytes.length, byte, peer, TAG, this.#communicator, this.#newRequest([bytes]));
    }
    this.#waitForAll();
  }

  allGather(bytes: Uint8Array): Uint8Array[] {
    const lengths = this.#shareLengths("MPI_Iallgather", [bytes.length]);
    const total = lengths.reduce((sum, length) => sum + length);
    if (total > PIECE_BYTES) return this.#sendToEach(lengths.map(() => bytes), lengths);

    const { calls, byte } = this.#library, all = new Uint8Array(total);
    const counts = Int32Array.from(lengths), starts = new Int32Array(this.count);
    for (let rank = 1; rank < this.count; rank++) starts[rank] = starts[rank - 1] + counts[rank - 1];
    const [from, to, countsAt, startsAt] = [bytes, all, counts, starts].map(addressOf);
    const handle = this.#newRequest([bytes, all, counts, starts]);
    calls.MPI_Iallgatherv(from, bytes.length, byte, to, countsAt, startsAt, byte, this.#communicator, handle);
    this.#waitForAll();
    // Each gets a buffer of its own, so that the caller can view it as numbers of any width.
    return lengths.map((length, rank) => all.slice(starts[rank], starts[rank] + length));
  }

  allToAll(outgoing: readonly Uint8Array[]): Uint8Array[] {
    if (outgoing.length !== this.count) throw new Error(`${outgoing.length} messages for ${this.count} ranks.`);
    return this.#sendToEach(outgoing, this.#shareLengths("MPI_Ialltoall", outgoing.map(({ length }) => length)));
  }

  /** Sends one length to all ranks, or one to each, and returns the length that came from each. */
  #shareLengths(collective: "MPI_Iallgather" | "MPI_Ialltoall", lengths: number[]): number[] {
    const { calls, byte } = this.#library, size = Float64Array.BYTES_PER_ELEMENT;
    const sent = Float64Array.from(lengths), received = new Float64Array(this.count);
    const handle = this.#newRequest([sent, received]);
    calls[collective](addressOf(sent), size, byte, addressOf(received), size, byte, this.#communicator, handle);
    this.#waitForAll();
    return [...received];
  }

  #sendToEach(outgoing: readonly Uint8Array[], incomingLengths: readonly number[]): Uint8Array[] {
    const incoming = incomingLengths.map((length) => new Uint8Array(length));
    const messages = (all: readonly Uint8Array[]): Message[] => all.map((bytes, peer) => ({ peer, bytes }));
    this.exchange(messages(outgoing), messages(incoming));
    return incoming;
  }

  #newRequest(buffers: ArrayBufferView[], receive?: Message): Uint8Array<ArrayBuffer> {
    const handle = this.#handles[this.#requests.length] ??= new Uint8Array(new ArrayBuffer(8));
    this.#requests.push({ handle, buffers, receive });
    return handle;
  }

  /** Polling any request drives all of them, so they can be awaited in turn. */
  #waitForAll(): void {
    for (const { handle, receive } of this.#requests) {
      this.#waitFor(handle);
      if (receive) this.#checkLength(receive);
    }
    this.#requests = [];
  }

  #waitFor(handle: Uint8Array): void {
    const began = performance.now();
    for (let lastBusy = began, before = began;; before = performance.now()) {
      this.#library.calls.MPI_Test(handle as Uint8Array<ArrayBuffer>, this.#result, this.#status);
      if (this.#result[0]) return;
      const now = performance.now();
      if (now - began > this.#timeoutMs) throw new RanksTimeout();
      if (now - before > BUSY_POLL_MS) lastBusy = now;
      const idleMs = now - lastBusy;
      if (idleMs >= this.#awakeMs) {
        Atomics.wait(ALARM, 0, 0, Math.min(WAIT.longestSleepMs, WAIT.shortestSleepMs + WAIT.sleepShare * idleMs));
      } else if (idleMs >= WAIT.spinMs) this.#library.calls.sched_yield();
    }
  }

  /** MPI itself reports a message that is too long, but not one that is too short. */
  #checkLength({ peer, bytes }: Message): void {
    this.#library.calls.MPI_Get_count(this.#status, this.#library.byte, this.#result);
    if (this.#result[0] === bytes.length) return;
    throw new Error(`Rank ${this.rank} expected ${bytes.length} bytes from rank ${peer}, and got ${this.#result[0]}.`);
  }
}

/** An empty message has no pieces: both sides know its length, so neither waits for it. */
function piecesOf(message: Message): Message[] {
  const { peer, bytes } = message, pieces: Message[] = [];
  for (let start = 0; start < bytes.length; start += PIECE_BYTES) {
    pieces.push(bytes.length <= PIECE_BYTES ? message : { peer, bytes: bytes.subarray(start, start + PIECE_BYTES) });
  }
  return pieces;
}
