/** Parsers for the values of flags. Ranges are checked by the library, which knows them. */
import { InvalidArgumentError } from "commander";

export function parseNumber(text: string): number {
  const value = Number(text);
  if (text.trim() === "" || !Number.isFinite(value)) {
    throw new InvalidArgumentError("Give a number, such as 16, 0.5 or 1e-8.");
  }
  return value;
}

export function parseCount(text: string): number {
  const value = Number(text);
  if (!Number.isSafeInteger(value) || value < 1) throw new InvalidArgumentError("Give a whole number, 1 or more.");
  return value;
}

/** An empty name, as from a shell variable that is not set, would stand for the current folder. */
export function parseFolder(text: string): string {
  if (text === "") throw new InvalidArgumentError("Give the path of a folder.");
  return text;
}

/** "3,5,7" as numbers. */
export function parseNumbers(text: string): number[] {
  return text.split(",").map(parseNumber);
}
