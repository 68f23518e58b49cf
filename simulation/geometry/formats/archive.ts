/** What to read in a zip archive: an array of a .npz file, a file, or a folder of slices. */
import { posix } from "node:path";
import { InputError } from "../../../support/errors.ts";
import type { Input } from "../input/input.ts";
import { type Archive, openZip } from "../input/zip.ts";
import type { GeometryOptions } from "../options.ts";
import type { Source } from "../types.ts";
import { chooseArray, isGrid, listed, named } from "./choose.ts";
import { openNpy, readNpyHeader } from "./npy.ts";
import { IMAGE_NAME, isHidden, isSliceName, openSlices } from "./slices.ts";

/** Opens a file of any format. A slice is one image of a folder. */
export type OpenAny = (input: Input, options: GeometryOptions, slice?: boolean) => Promise<Source>;

/** From the likeliest to hold the geometry to the least: headers go before the raw files that they name. */
const LIKELY_NAMES = [
  /\.(mh[ad]|nrrd|nhdr|nii|hdr|am|h5|hdf5?|nxs|nc4?|mat|np[yz]|vt[ik]|tiff?|btf|png|zip)(\.gz|\.zst)?$/i,
  /\.(raw|dat|bin|vol|img|gz|zst)$/i,
  /^(?!.*(readme|licen[cs]e|\.(md|pdf|html?|json|xml|docx?|xlsx?|log|jpe?g)$))/i,
];

async function openNpz(input: Input, { names, open }: Archive, options: GeometryOptions): Promise<Source> {
  const arrays = [];
  for (const file of names) {
    const member = await open(file), { sizes, type } = await readNpyHeader(member);
    member.release();
    if (type && isGrid({ name: file, sizes })) arrays.push({ name: file.slice(0, -".npy".length), sizes, member });
  }
  const { name, member } = chooseArray(input.name, arrays, { ...options, array: options.array?.replace(/\.npy$/, "") });
  return named(await openNpy(member, options), name);
}

/** The folders of the archive that hold several numbered images, each with the names of its files. */
function sliceFolders(names: readonly string[]): Map<string, string[]> {
  const folders = new Map<string, string[]>(names.map((name) => [posix.dirname(name), []]));
  for (const name of names) folders.get(posix.dirname(name))!.push(posix.basename(name));
  return new Map([...folders].filter(([, files]) => files.filter(isSliceName).length > 1));
}

export async function openArchive(input: Input, options: GeometryOptions, openAny: OpenAny): Promise<Source> {
  const archive = await openZip(input), names = archive.names.filter((name) => !name.split("/").some(isHidden));
  if (names.length > 0 && names.every((name) => name.endsWith(".npy"))) {
    return openNpz(input, { ...archive, names }, options);
  }

  // `array` may name a file, and after a slash an array within that file.
  const { array } = options, folders = sliceFolders(names);
  const given = names.find((name) => array === name || array === posix.basename(name) || array?.startsWith(`${name}/`));
  const loose = names.filter((name) => !(folders.has(posix.dirname(name)) && IMAGE_NAME.test(name)));
  const tiers = LIKELY_NAMES.map((pattern) => loose.filter((name) => pattern.test(name)));
  // Only raw and text files need a shape, so with one given they go before a picture of them.
  const bare = options.shape && tiers[1].length > 0 && !tiers[0].some((name) => /\.(mhd|nhdr|hdr)$/i.test(name));
  const likely = bare
    ? tiers[1]
    : folders.size > 0
    ? [...folders.keys(), ...tiers[0]]
    : tiers.find((tier) => tier.length > 0);
  if (!given && !likely) {
    throw new InputError(
      `${input.name} holds no geometry${names.length ? `, only ${listed(names)}` : ""}. Check the file.`,
    );
  }
  const name = given ??
    (likely!.length === 1 ? likely![0] : chooseArray(input.name, likely!.map((name) => ({ name })), options).name);
  const rest = given
    ? array!.slice(given.length + 1) || undefined
    : likely!.length === 1 && array !== name
    ? array
    : undefined;

  const inner = { ...options, array: rest }, files = folders.get(name);
  const open = async (file: string): Promise<Source> =>
    openAny(await archive.open(posix.join(name, file)), inner, true);
  const source = files
    ? await openSlices({ name: posix.join(input.name, name), names: files, open }, inner)
    : await openAny(await archive.open(name), inner);
  const notes = [...files ? [] : [`The file within it is ${name}.`], ...source.notes ?? []];
  return { ...source, notes, chosenBy: [...rest === undefined ? ["array" as const] : [], ...source.chosenBy ?? []] };
}
