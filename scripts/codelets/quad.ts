/**
 * Expressions on four f64 lanes, and their AssemblyScript.
 *
 * Wasm vectors have two lanes, so each operation is written out twice, once for each half. V8 joins such twins into one
 * AVX instruction. AssemblyScript has no tuples, so by hand every formula would have to stand twice.
 */

export type Half = 0 | 1;

/** One operation. `code` gives its AssemblyScript for one half, from the names of its operands in that half. */
interface Node {
  kind: "load" | "broadcast" | "arithmetic";
  operands: Node[];
  code(half: Half, ...operands: string[]): string;
}

/** A value. Its sign is kept apart, so that a negation becomes part of the next sum and costs nothing. */
export interface Quad {
  node: Node;
  negated: boolean;
}

/** A pointer variable, and a constant number of bytes past it. */
export type Address = readonly [pointer: string, offset: number];

export type Store = readonly [Address, Quad];

function value(kind: Node["kind"], operands: Quad[], code: Node["code"], negated: boolean = false): Quad {
  return { node: { kind, operands: operands.map(({ node }) => node), code }, negated };
}

function arithmetic(name: string, operands: Quad[], negated: boolean): Quad {
  return value("arithmetic", operands, (_, ...names) => `f64x2.${name}(${names.join(", ")})`, negated);
}

export function past([pointer, offset]: Address, bytes: number): Address {
  return [pointer, offset + bytes];
}

/** Two values from `low`, then two from `high`: by default, four in a row. */
export function load(low: Address, high: Address = past(low, 16)): Quad {
  return value("load", [], (half) => `v128.load(${(half ? high : low).join(", ")})`);
}

/** One value from memory, in every lane. */
export function broadcast(address: Address): Quad {
  return value("broadcast", [], () => `v128.load64_splat(${address.join(", ")})`);
}

/** A number in every lane. It comes from memory, since V8 builds a vector literal anew in each pass of a loop. */
export function constant(number: number): Quad {
  const magnitude = broadcast([`memory.data<f64>([${Math.abs(number)}])`, 0]);
  return number < 0 ? neg(magnitude) : magnitude;
}

export function neg(a: Quad): Quad {
  return { node: a.node, negated: !a.negated };
}

export function add(a: Quad, b: Quad): Quad {
  if (a.negated === b.negated) return arithmetic("add", [a, b], a.negated);
  return arithmetic("sub", a.negated ? [b, a] : [a, b], false);
}

export function sub(a: Quad, b: Quad): Quad {
  return add(a, neg(b));
}

export function mul(a: Quad, b: Quad): Quad {
  return arithmetic("mul", [a, b], a.negated !== b.negated);
}

export function div(a: Quad, b: Quad): Quad {
  return arithmetic("div", [a, b], a.negated !== b.negated);
}

export function sum(terms: Quad[]): Quad {
  return terms.reduce((total, term) => add(total, term));
}

/** The 4 × 4 transpose of the four values at each of four addresses. */
export function loadTransposed(rows: Address[]): Quad[] {
  return [0, 16].flatMap((bytes) => {
    const pairs = [0, 1].map((row) => load(past(rows[row], bytes), past(rows[row + 2], bytes)));
    return [0, 1].map((lane) =>
      value("arithmetic", pairs, (_, a, b) => `v128.shuffle<f64>(${a}, ${b}, ${lane}, ${lane + 2})`)
    );
  });
}

/** A block that does the stores. Every load comes before the first store, so it may work in place. */
export function block(stores: Store[]): string {
  const lines: string[] = [], names = new Map<Node, string[]>(), searched = new Set<Node>();

  function evaluate(node: Node): string[] {
    if (names.has(node)) return names.get(node)!;
    const operands = node.operands.map(evaluate), name = `v${names.size}`;
    const halves: Half[] = node.kind === "broadcast" ? [0] : [0, 1];
    for (const half of halves) {
      lines.push(`const ${name}_${half} = ${node.code(half, ...operands.map((operand) => operand[half]))};`);
    }
    names.set(node, [`${name}_0`, `${name}_${halves.at(-1)}`]);
    return names.get(node)!;
  }

  function evaluateLoads(node: Node): void {
    if (searched.has(node)) return;
    searched.add(node);
    if (node.kind === "load") evaluate(node);
    node.operands.forEach(evaluateLoads);
  }

  for (const [, { node }] of stores) evaluateLoads(node);
  for (const [[pointer, offset], quad] of stores) {
    const [low, high] = evaluate((quad.negated ? arithmetic("neg", [quad], false) : quad).node);
    // With the low half first, V8 would store that half a second time.
    lines.push(`v128.store(${pointer}, ${high}, ${offset + 16});`, `v128.store(${pointer}, ${low}, ${offset});`);
  }
  return `{\n${lines.join("\n")}\n}`;
}

export function range(count: number): number[] {
  return Array.from({ length: count }, (_, i) => i);
}
