/** The program that each rank runs under `rankLauncher`. Its first argument names the scene. */
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { describeError } from "../../cli/output.ts";
import { defaultThreads, withRanks } from "../../cli/ranks.ts";
import { InputError } from "../../support/errors.ts";
import { availableMemory } from "../../support/memory.ts";
import { gatherJson } from "../../support/ranks.ts";

const pattern = (length, ...keys) => Uint8Array.from({ length }, (_, i) => keys.reduce((h, k) => h * 31 + k + 1, i));
const each = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const barrier = (ranks) => ranks.allGather(new Uint8Array(0));

/** Lengths on both sides of the sizes at which MPI changes its protocol. */
const LENGTHS = [0, 1, 7, 5000, 300_001];

function transport(ranks) {
  const { rank, count } = ranks, length = (from, to, round) => LENGTHS[(from + 2 * to + round) % LENGTHS.length];
  const memory = new WebAssembly.Memory({ initial: 64, maximum: 128, shared: true });
  for (let round = 0; round < LENGTHS.length; round++) {
    let top = 3;
    const room = (bytes) => new Uint8Array(memory.buffer, (top += bytes) - bytes, bytes);
    const sends = [], receives = [], expected = [];
    for (const turn of [round, round + 1]) {
      for (let peer = 0; peer < count; peer++) {
        sends.push({ peer, bytes: room(length(rank, peer, turn)) });
        sends.at(-1).bytes.set(pattern(length(rank, peer, turn), rank, peer, turn));
        receives.push({ peer, bytes: room(length(peer, rank, turn)) });
        expected.push(pattern(length(peer, rank, turn), peer, rank, turn));
      }
    }
    memory.grow(1);
    ranks.exchange(sends, receives);
    assert.deepEqual(receives.map(({ bytes }) => Uint8Array.from(bytes)), expected);

    const own = (from) => pattern(length(from, 0, round), from, round);
    const gathered = ranks.allGather(own(rank));
    assert.deepEqual(gathered, each(count, own));
    assert.ok(gathered.every(({ byteOffset }) => byteOffset % 8 === 0));
    const between = (from, to) => pattern(length(from, to, round), from, to);
    assert.deepEqual(
      ranks.allToAll(each(count, (to) => between(rank, to))),
      each(count, (from) => between(from, rank)),
    );
  }
  const threads = gatherJson(ranks, defaultThreads(ranks)), { bytes, nodes } = availableMemory(ranks);
  console.log(JSON.stringify({ count, threads, bytes, nodes }));
  console.error("a note");
}

/** Pages that are never written cost nothing, so only the receiver pays for this. */
function longMessage(ranks) {
  const bytes = new Uint8Array(2 ** 31 + 5), marks = [0, 2 ** 30 - 1, 2 ** 30, 2 ** 31 - 1, 2 ** 31 + 4];
  if (ranks.rank === 0) marks.forEach((at, i) => bytes[at] = i + 1);
  const messages = [{ peer: 1 - ranks.rank, bytes }];
  ranks.exchange(ranks.rank === 0 ? messages : [], ranks.rank === 0 ? [] : messages);
  assert.deepEqual(marks.map((at) => bytes[at]), [1, 2, 3, 4, 5]);
}

/** Rank 0 comes to a barrier only once rank 1 has slept a hundred times in it. A rank that spins would wait for ever. */
function idle(ranks) {
  const marker = new URL("slept", Deno.mainModule), { wait } = Atomics;
  let sleeps = 0;
  Atomics.wait = (...values) => {
    if (++sleeps === 100) Deno.writeTextFileSync(marker, "");
    return wait(...values);
  };
  while (ranks.rank === 0 && !existsSync(marker)) wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
  barrier(ranks);
  console.log(JSON.stringify(gatherJson(ranks, sleeps)));
}

/** The last rank does `deed` while the others wait for it. */
const lastRank = (deed) => async (ranks) => {
  if (ranks.rank === ranks.count - 1) await deed(ranks);
  barrier(ranks);
  console.log("went on");
};

function refuse() {
  throw new InputError("The file is no good.");
}

function shortMessage(ranks) {
  const sends = ranks.rank === 0 ? [{ peer: 1, bytes: new Uint8Array(3) }] : [];
  ranks.exchange(sends, ranks.rank === 1 ? [{ peer: 0, bytes: new Uint8Array(4) }] : []);
}

const SCENES = {
  transport,
  longMessage,
  idle,
  shortMessage,
  allRefuse: refuse,
  oneRefuses: lastRank(refuse),
  oneLeaves: lastRank(() => Deno.exit(0)),
  oneIsKilled: lastRank(() => Deno.kill(Deno.pid, "SIGKILL")),
  permission: () => console.log(Deno.permissions.querySync({ name: "ffi" }).state),
};

try {
  await withRanks(Deno.args.includes("--mpi"), async (ranks) => await SCENES[Deno.args[0]](ranks));
} catch (error) {
  const { message, exitCode } = describeError(error);
  console.error(`error: ${message}`);
  Deno.exitCode = exitCode;
}
