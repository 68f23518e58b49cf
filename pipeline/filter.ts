/** The filter of `--only`. */
import { InputError } from "../support/errors.ts";

/** What a task is about: the values that each key takes in it. */
export type Tags = Record<string, readonly (string | number)[]>;

export type Filter = (tags: Tags) => boolean;

interface Term {
  key: string;
  operator: string;
  value: string;
}

const COMPARISONS: Record<string, (tag: number, value: number) => boolean> = {
  "<": (tag, value) => tag < value,
  "<=": (tag, value) => tag <= value,
  ">": (tag, value) => tag > value,
  ">=": (tag, value) => tag >= value,
};

function equals(tag: string | number, value: string): boolean {
  return typeof tag === "number" ? tag === Number(value) : tag.toLowerCase() === value;
}

function holds({ key, operator, value }: Term, tags: Tags): boolean {
  const values = tags[key] ?? [];
  if (operator === "=") return values.some((tag) => equals(tag, value));
  if (operator === "!=") return values.length === 0 || values.some((tag) => !equals(tag, value));
  return values.some((tag) => COMPARISONS[operator](Number(tag), Number(value)));
}

function parseTerm(text: string, known: ReadonlyMap<string, Set<string | number>>): Term {
  const refuse = (fix: string): never => {
    throw new InputError(`Cannot use "${text}" in --only. ${fix}`);
  };
  const keyWith = (value: string): string | undefined =>
    [...known].find(([, tags]) => [...tags].some((tag) => equals(tag, value)))?.[0];
  const [, key, operator, value] = text.match(/^(\w+)(!=|<=|>=|=|<|>)(.+)$/) ?? [text, keyWith(text), "=", text];
  const keys = [...known.keys()].join(", ");
  if (key === undefined || !known.has(key)) return refuse(`Give KEY=VALUE, such as n=64, where the keys are ${keys}.`);
  if (Object.hasOwn(COMPARISONS, operator!)) {
    if (!Number.isFinite(Number(value))) refuse(`Give a number after ${operator}.`);
  } else if (![...known.get(key)!].some((tag) => equals(tag, value!))) {
    refuse(`In this manifest ${key} is one of ${[...known.get(key)!].join(", ")}.`);
  }
  return { key, operator: operator!, value: value! };
}

/**
 * Terms such as `case=cavity`, `n<=256` or `scheme!=mg`, joined by commas. A bare value finds its own key.
 * All must hold, except that `=` terms on one key are alternatives. `all` holds every task's tags.
 */
export function parseFilter(text: string, all: readonly Tags[]): Filter {
  const known = new Map<string, Set<string | number>>();
  for (const [key, values] of all.flatMap(Object.entries<Tags[string]>)) {
    known.set(key, (known.get(key) ?? new Set()).union(new Set(values)));
  }
  const words = text.toLowerCase().replace(/\s*([!<>]?=|[<>])\s*/g, "$1").split(/[\s,]+/).filter(Boolean);
  const terms = words.map((word) => parseTerm(word, known));
  const groups = [...Map.groupBy(terms, (term, i) => term.operator === "=" ? term.key : i).values()];
  const filter: Filter = (tags) => groups.every((group) => group.some((term) => holds(term, tags)));
  if (terms.length === 0 || !all.some(filter)) {
    throw new InputError(`--only "${text}" selects nothing in this manifest. See what there is with --dry-run.`);
  }
  return filter;
}
