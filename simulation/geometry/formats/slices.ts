/** A folder of numbered images, one for each z. */
import { InputError } from "../../../support/errors.ts";
import { checkBoxSize, formatShape } from "../box.ts";
import { regionOf } from "../crop.ts";
import type { GeometryOptions } from "../options.ts";
import type { Samples } from "../samples.ts";
import type { Region, Source } from "../types.ts";
import { listed } from "./choose.ts";
import { commonDisplay } from "./display.ts";

export const IMAGE_NAME = /\.(png|tiff?)(\.gz)?$/i;

/** Whether a file or folder is what a file manager leaves behind. */
export function isHidden(name: string): boolean {
  return /^(\.|thumbs\.db$|desktop\.ini$|__MACOSX$)/i.test(name);
}

export function isSliceName(name: string): boolean {
  return IMAGE_NAME.test(name) && /\d/.test(name);
}

/** The images whose names differ only in their numbers. Other images, such as a preview, must be few. */
function numberedSeries(folder: string, names: readonly string[]): string[] {
  const numbered = names.filter((name) => isSliceName(name));
  const pattern = (name: string): string => name.replace(IMAGE_NAME, "").replace(/\d+/g, "#").toLowerCase();
  const groups = new Map<string, string[]>(numbered.map((name) => [pattern(name), []]));
  for (const name of numbered) groups.get(pattern(name))!.push(name);
  const [series, rival] = [...groups.values()].sort((a, b) => b.length - a.length);
  if (!series) {
    throw new InputError(
      `The folder ${folder} holds no numbered PNG or TIFF slices${names.length ? `, only ${listed(names)}` : ""}. ` +
        "Name them like slice1.png, slice2.png, or give the path of one file.",
    );
  }
  if (rival && (rival.length > 1 || series.length === 1)) {
    throw new InputError(
      `The folder ${folder} holds two series of slices, such as ${series[0]} and ${rival[0]}. Move one of them away.`,
    );
  }
  return series;
}

/** The series in the order of the number that changes, which must rise in equal steps. */
function inOrder(folder: string, series: readonly string[]): string[] {
  const numbers = series.map((name) => name.match(/\d+/g)!.map(Number));
  const changing = numbers[0].map((_, i) => i).filter((i) => numbers.some((other) => other[i] !== numbers[0][i]));
  const distinct = (i: number): boolean => new Set(numbers.map((each) => each[i])).size === series.length;
  const place = changing.length > 1 ? changing.find(distinct) : changing[0] ?? 0;
  if (place === undefined) {
    throw new InputError(
      `More than one number changes among the slices in ${folder} (${listed(series)}). Keep one series.`,
    );
  }
  const slices = series.map((name, i) => ({ name, number: numbers[i][place] })).sort((a, b) => a.number - b.number);
  const steps = slices.slice(1).map(({ number }, i) => number - slices[i].number);
  const step = steps.reduce((least, each) => Math.min(least, each), Infinity);
  const odd = steps.findIndex((each) => step === 0 ? each === 0 : each !== step);
  if (odd < 0) return slices.map(({ name }) => name);
  const pair = `${slices[odd].name} and ${slices[odd + 1].name}`;
  throw new InputError(
    step === 0
      ? `${pair} in ${folder} have the same number. Remove one of them.`
      : `Slice ${
        slices[odd].number + step
      } is missing from ${folder}, between ${pair}. Add it, or renumber the slices.`,
  );
}

export interface Folder {
  name: string;
  /** Of its files. */
  names: readonly string[];
  /** Opens a file as one slice. */
  open(name: string): Promise<Source>;
}

/** The slices, one on top of another. Only those within the crop are opened. */
export async function openSlices(folder: Folder, options: GeometryOptions): Promise<Source> {
  const names = folder.names.filter((name) => !isHidden(name)).sort();
  const ordered = inOrder(folder.name, numberedSeries(folder.name, names)), used = new Set(ordered);
  const strays = names.filter((name) => !used.has(name));
  const notes = [`The slices run from ${ordered[0]} to ${ordered.at(-1)}, ${ordered.length} in all.`];
  if (strays.length > 0) notes.push(`Not read as slices: ${listed(strays)}.`);

  const bottom = Math.min(Math.floor(Math.max(0, options.crop?.[2]?.[0] || 0)), ordered.length - 1);
  const model = await folder.open(ordered[bottom]), [nx, ny] = model.shape;
  const shape = [nx, ny, ordered.length] as const, [, , [, top]] = regionOf(folder.name, shape, options);
  if (!options.crop) checkBoxSize(shape, options.ranks);
  const slices: Source[] = [];
  for (let z = bottom; z < top; z++) {
    const source = z === bottom ? model : await folder.open(ordered[z]), path = `${folder.name}/${ordered[z]}`;
    if (source.shape[2] > 1) {
      throw new InputError(`${path} has ${source.shape[2]} pages. Give that file by itself, not its folder.`);
    }
    if (source.shape[0] !== nx || source.shape[1] !== ny) {
      throw new InputError(
        `${path} is ${formatShape(source.shape.slice(0, 2))} pixels, but ${ordered[bottom]} is ${nx} × ${ny}. ` +
          "Save slices of one size.",
      );
    }
    slices.push(source);
  }

  const { display, convert } = commonDisplay(slices.map((slice) => slice.display));
  async function* planes([x, y, [first, end]]: Region): AsyncGenerator<Samples> {
    for (const source of slices.slice(first - bottom, end - bottom)) {
      for await (const plane of source.planes([x, y, [0, 1]])) yield convert(plane, source.display);
    }
  }
  return { shape, planes, display, notes, spacing: model.spacing, chosenBy: model.chosenBy };
}
