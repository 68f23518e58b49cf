/**
 * The `@wide` decorator for kernels: inside such a function, every `v128` stands for 32 bytes.
 *
 * Wasm has 16-byte vectors only, but V8 merges two adjacent stores that are fed by identical expressions into AVX2
 * instructions. This pass writes that twin of every vector statement, so that the source holds each formula once.
 * A vector load or store covers 32 bytes, so loops step by 32. Lane-wise operations mean what they did, and shuffles
 * act on each half. Vectors cannot cross the function's boundary: helpers are `@inline`, and a sum is stored, then
 * read as scalars. A load with an alignment of 1 gives both halves the same 16 bytes.
 * The result has the same bits whether or not V8 merges the twins.
 */
import type { DeclarationStatement, IdentifierExpression } from "assemblyscript";
import binaryen from "assemblyscript/binaryen";

type Ref = binaryen.ExpressionRef;

/** The parts of binaryen's API that its typings leave out. */
type Accessors = Record<string, (ref: Ref, ...values: unknown[]) => number>;
const { Block, If, Load, LocalGet, LocalSet, Loop, Store } = binaryen as unknown as Record<string, Accessors>;
const { _BinaryenFunctionAddVar: addLocal } = binaryen as unknown as Accessors;

const HALF_BYTES = 16;
const CHILD_FIELDS = "children operands body condition ifTrue ifFalse value ptr left right vec shift a b c".split(" ");

// deno-lint-ignore no-explicit-any
const infoOf = (ref: Ref): Record<string, any> => binaryen.getExpressionInfo(ref);

function* descendants(ref: Ref): Generator<Ref> {
  yield ref;
  if (binaryen.getExpressionId(ref) === binaryen.ConstId) return;
  const info = infoOf(ref);
  for (const child of CHILD_FIELDS.flatMap((field) => info[field] ?? [])) if (child) yield* descendants(child);
}

function accessorsOf(ref: Ref): Accessors | undefined {
  const id = binaryen.getExpressionId(ref);
  return id === binaryen.LoadId ? Load : id === binaryen.StoreId ? Store : undefined;
}

/** Moves the constant of `pointer + constant` into the instruction, where it costs nothing. */
function foldOffset(ref: Ref): void {
  const access = accessorsOf(ref);
  if (!access) return;
  const { id, op, left, right } = infoOf(access.getPtr(ref));
  if (id !== binaryen.BinaryId || binaryen.getExpressionId(right) !== binaryen.ConstId) return;
  // The optimiser writes p + 64 as p − (−64), which is a byte shorter.
  const constant = infoOf(right).value * (op === binaryen.AddInt32 ? 1 : op === binaryen.SubInt32 ? -1 : 0);
  if (constant <= 0) return;
  access.setOffset(ref, access.getOffset(ref) + constant);
  access.setPtr(ref, left);
}

/** Rewrites the function `name` so that each vector statement is followed by its twin for the upper 16 bytes. */
function widen(module: binaryen.Module, name: string): void {
  const func = module.getFunction(name);
  const body = (): Ref => binaryen.getFunctionInfo(func).body;
  const upperLocals = new Map<number, number>();
  const isVector = (ref: Ref): boolean => binaryen.getExpressionType(ref) === binaryen.v128;

  function upperLocal(index: number): number {
    if (!upperLocals.has(index)) upperLocals.set(index, addLocal(func, binaryen.v128));
    return upperLocals.get(index)!;
  }

  function twinOf(statement: Ref): Ref {
    const twin = module.copyExpression(statement);
    for (const ref of descendants(twin)) {
      const { id, index, bytes, offset, align } = infoOf(ref);
      if (id === binaryen.LocalGetId && isVector(ref)) LocalGet.setIndex(ref, upperLocal(index));
      if (id === binaryen.LocalSetId) LocalSet.setIndex(ref, upperLocal(index));
      if (bytes === HALF_BYTES && align !== 1) accessorsOf(ref)?.setOffset(ref, offset + HALF_BYTES);
    }
    return twin;
  }

  function doubled(statement: Ref): Ref {
    const { id, children, body, ifTrue, ifFalse, value } = infoOf(statement);
    if (id === binaryen.BlockId) Block.setChildren(statement, children.map(doubled));
    else if (id === binaryen.LoopId) Loop.setBody(statement, doubled(body));
    else if (id === binaryen.IfId) {
      If.setIfTrue(statement, doubled(ifTrue));
      if (ifFalse) If.setIfFalse(statement, doubled(ifFalse));
    } else if ([...descendants(statement)].some(isVector)) {
      const movesVector = (id === binaryen.LocalSetId || id === binaryen.StoreId) && isVector(value);
      if (!movesVector || binaryen.getExpressionId(value) === binaryen.CallId) {
        throw new Error(`A vector enters or leaves the @wide function ${name}:\n${binaryen.emitText(statement)}`);
      }
      // With the lower store first, V8 keeps one of the narrow stores beside the wide one.
      const pair = [statement, twinOf(statement)];
      return module.block(null, id === binaryen.StoreId ? pair.reverse() : pair);
    }
    return statement;
  }

  module.optimizeFunction(func);
  module.optimizeFunction(func);
  [...descendants(body())].forEach(foldOffset);
  module.runPassesOnFunction(func, ["flatten", "vacuum"]);
  (binaryen as unknown as Record<string, Accessors>).Function.setBody(func, doubled(body()));
}

/** The compiler plug-in. asc gives it `program`, and calls it before it optimises. */
export class WideTransform {
  declare program: { instancesByName: Map<string, { declaration: DeclarationStatement }> };

  afterCompile(module: binaryen.Module): void {
    binaryen.setOptimizeLevel(3);
    for (const [name, { declaration }] of this.program.instancesByName) {
      const wide = declaration.decorators?.some(({ name }) => (name as IdentifierExpression).text === "wide");
      if (wide && module.getFunction(name)) widen(module, name);
    }
  }
}
