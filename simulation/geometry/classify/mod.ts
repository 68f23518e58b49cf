/**
 * From a volume's values to its pore mask, a plane at a time.
 *
 * What is pore may depend on all the values: on whether they are two, say, or on their histogram. So the first pass
 * counts them, and marks voxels by the rule that the first plane suggests. A second pass is needed only if the rule for
 * the whole differs from that one, as it does for a threshold.
 */
import { Mask } from "../../../solver/domain/mask.ts";
import { InputError } from "../../../support/errors.ts";
import { gatherJson } from "../../../support/ranks.ts";
import { spell } from "../options.ts";
import { type Samples, samplesLike } from "../samples.ts";
import type { GeometryFile } from "../types.ts";
import { findBlend } from "./blend.ts";
import { Histogram } from "./histogram.ts";
import { Levels, shadeOf } from "./levels.ts";
import { marker } from "./marker.ts";
import { mayNamePhase, outsideRule, poreRule, type Rule, wordsOf } from "./pore.ts";
import { MiddlePlanes } from "./preview.ts";
import type { Volume } from "./volume.ts";

interface Rules {
  pore: Rule;
  outside: Rule | undefined;
}

interface Masks {
  pore: Mask;
  outside: Mask | null;
}

function levelsOf({ source, cropped }: Volume, histogram: Histogram): Levels {
  return new Levels(histogram.counts(), histogram.exact, source.display, cropped);
}

/** The rules that the values so far suggest, if they suggest any. */
function likelyRules(volume: Volume, histogram: Histogram): Rules | undefined {
  if (String(wordsOf(volume.options.pore ?? "")) === "auto") return undefined;
  try {
    const all = levelsOf(volume, histogram), outside = outsideRule(volume, all, false);
    return { pore: poreRule(volume, outside ? all.without(outside.has) : all, false), outside };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function agree(levels: Levels, likely: Rules, rules: Rules): boolean {
  return (["pore", "outside"] as const).every((key) =>
    (levels.exact || likely[key]?.text === rules[key]?.text) &&
    levels.values.every((value) => likely[key]?.has(value) === rules[key]?.has(value))
  );
}

function markerOf(masks: Masks, rules: Rules): (z: number, values: Samples) => void {
  const markPore = marker(masks.pore, rules.pore.has);
  const markOutside = rules.outside && marker(masks.outside!, rules.outside.has);
  return (z, values) => {
    markPore(z, values);
    markOutside?.(z, values);
  };
}

/** The values of the voxels that `flags` marks. */
function selected(values: Samples, flags: Uint8Array): Samples {
  const kept = samplesLike(values, values.length);
  let count = 0;
  for (let i = 0; i < values.length; i++) if (flags[i]) kept[count++] = values[i];
  return kept.subarray(0, count);
}

/** Makes what is not within the sample outside, and what is outside solid. */
function applyOutside({ pore, outside }: Masks, within: Mask | undefined): void {
  if (!outside) return;
  const { held, rowWords, shape: [nx] } = pore, lastWord = -1 >>> (32 - nx % 32) % 32;
  for (let z = held.first; z < held.end; z++) {
    const pores = pore.words(z), out = outside.words(z), inside = within?.words(z);
    for (let i = 0; i < out.length; i++) {
      if (inside) out[i] |= ~inside[i] & (i % rowWords === rowWords - 1 ? lastWord : -1);
      pores[i] &= ~out[i];
    }
  }
}

/** Collective. The rules for the whole volume, and the levels of its sample. */
async function chooseRules(volume: Volume, all: Levels): Promise<Rules & { levels: Levels }> {
  const { name, options, cropped } = volume, outside = outsideRule(volume, all, !cropped && !options.within);
  const levels = outside ? all.without(outside.has) : all;
  if (levels.values.length === 0) {
    throw new InputError(`Every voxel of ${name} is outside the sample. Check what marks it.`);
  }
  if (levels.counts.has(NaN)) {
    throw new InputError(
      `${name} holds NaN. Give every voxel a value, or check its number type.` +
        (options.keysOf === "case"
          ? ""
          : ` If NaN marks what is not sample, give ${spell(options, "outside", "nan")}.`),
    );
  }
  const blend = mayNamePhase(options.pore) ? await findBlend(volume, levels) : undefined;
  return { pore: poreRule(volume, levels, levels.values.length > 1, blend), outside, levels };
}

/** Collective. */
export async function classify(volume: Volume): Promise<Omit<GeometryFile, "voxelSize" | "fileShape" | "files">> {
  const { name, shape, held, ranks, options, source } = volume, { within } = options;
  const hasOutside = within !== undefined || options.outside !== undefined;
  const masks = { pore: new Mask(shape, held), outside: hasOutside ? new Mask(shape, held) : null };
  const histogram = new Histogram(shadeOf(source.display));
  const middle = options.slices ? new MiddlePlanes(volume) : undefined;

  let likely: Rules | undefined, mark: ReturnType<typeof markerOf> | undefined;
  for await (const [z, values] of volume.planes()) {
    histogram.add(within ? selected(values, within.plane(z)) : values);
    if (z === held.first) likely = likelyRules(volume, histogram);
    if (likely) (mark ??= markerOf(masks, likely))(z, values);
    middle?.keep(z, values);
  }
  histogram.merge(ranks);

  const all = levelsOf(volume, histogram), { levels, ...rules } = await chooseRules(volume, all);
  if (!likely || !agree(all, likely, rules)) {
    mark = markerOf(masks, rules);
    for await (const [z, values] of volume.planes()) mark(z, values);
  }
  applyOutside(masks, within);

  const area = shape[0] * shape[1], sampleVoxels = area * (held.end - held.first) - (masks.outside?.fluidCount() ?? 0);
  const [pores, voxels] = gatherJson(ranks, [masks.pore.fluidCount(), sampleVoxels])
    .reduce((sum, counts) => [sum[0] + counts[0], sum[1] + counts[1]]);
  const { text, threshold, note, warning } = rules.pore;
  const uniform = levels.values.length === 1 && `Every voxel of ${name} is ${levels.describe(levels.values[0])}.`;
  return {
    geometry: { shape, pore: masks.pore },
    choice: { pore: text, given: options.pore !== undefined, porosity: pores / voxels, ...threshold && { threshold } },
    outside: masks.outside,
    slices: middle?.slices(levels) ?? [],
    notes: [uniform, note].filter((line) => typeof line === "string"),
    warnings: warning ? [warning] : [],
  };
}
