/** The middle planes of a volume, kept as it streams past, to show the values in its file. */
import { Buffer } from "node:buffer";
import { gather, type Samples } from "../samples.ts";
import type { GreySlice } from "../types.ts";
import { type Levels, MAX_LABELS } from "./levels.ts";
import type { Volume } from "./volume.ts";

/** In a scan, this share of the voxels at either end is shown as black or white, so that a few do not dim the rest. */
const CLIPPED = 1e-3;

/** The shades that are shown as black and as white. */
function shadeRange({ values, counts, shade, total }: Levels): [number, number] {
  const sorted = values.filter(Number.isFinite).sort((a, b) => shade(a) - shade(b));
  const end = (order: number[]): number => {
    let left = values.length > MAX_LABELS ? CLIPPED * total : 0;
    return shade(order.find((value) => (left -= counts.get(value)!) < 0) ?? 0);
  };
  return [end(sorted), end(sorted.toReversed())];
}

export class MiddlePlanes {
  readonly #volume: Volume;
  readonly #middle: number[];
  /** For the plane across each axis, its piece in each z that this rank holds. */
  readonly #pieces: Samples[][] = [[], [], []];

  constructor(volume: Volume) {
    this.#volume = volume;
    this.#middle = volume.sizes.map((size) => size >> 1);
  }

  /** The part of plane z that lies in the middle plane across `axis`. */
  #piece(axis: number, plane: Samples): Samples {
    const [nx, ny] = this.#volume.sizes, [x, y] = this.#middle;
    return axis === 0 ? gather(plane, x, [ny, 1], [nx, 0]) : axis === 1 ? plane.slice(y * nx, (y + 1) * nx) : plane;
  }

  keep(z: number, values: Samples): void {
    for (const axis of z === this.#middle[2] ? [0, 1, 2] : [0, 1]) this.#pieces[axis].push(this.#piece(axis, values));
  }

  /** Collective. */
  slices(levels: Levels): GreySlice[] {
    const { sizes, shape, ranks } = this.#volume, [black, white] = shadeRange(levels);
    const greyOf = (value: number): number => 255 * (levels.shade(value) - black) / (white - black || 1);
    return (shape.length === 2 ? [2] : [0, 1, 2]).map((axis) => {
      const [width, height] = sizes.filter((_, other) => other !== axis), index = this.#middle[axis];
      const pieces = this.#pieces[axis].map((values): Uint8Array => {
        const grey = new Uint8ClampedArray(values.length);
        for (let i = 0; i < values.length; i++) grey[i] = greyOf(values[i]);
        return new Uint8Array(grey.buffer);
      });
      const grey = new Uint8Array(Buffer.concat(ranks.allGather(Buffer.concat(pieces))));
      return { axis, index, width, height, grey };
    });
  }
}
