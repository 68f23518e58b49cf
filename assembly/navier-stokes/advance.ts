// One Krylov step of an f64 iterate along f32 directions, and the sums over a flow's sites.
import { get } from "../arrays";
import { claimPiece, isPiece, Piece } from "../domain/piece";
import { add, laneSum, ld, mad, mul, splat, st } from "../simd";
import { highPair, lowPair, mul4, sub4 } from "../single";

/**
 * z ← z − overlap · earlier, and m ← m + z with one factor for the pressure and one for the momentum.
 * Sums 0 to 2 are Σ u, sum 3 is Σ |u|², and sum 4 is the same of the change.
 */
export function advanceFlow(
  thread: i32, threads: i32, level: i32, m: i32, z: i32, earlier: i32, overlap: f32, pressure: f64, momentum: f64,
): void {
  const lowFactor = f64x2(pressure, momentum), highFactor = splat(momentum), share = f32x4.splat(overlap);
  for (let piece: Piece; isPiece(piece = claimPiece(level, thread, threads));) {
    const moments = piece.vector(m, 32), direction = piece.vector(z, 16), before = piece.vector(earlier, 16);
    let sumLow = splat(0), sumHigh = sumLow, squaresLow = sumLow, squaresHigh = sumLow;
    let changeLow = sumLow, changeHigh = sumLow;
    for (let i: usize = 0, end = <usize>piece.count << 4; i < end; i += 16) {
      const step = sub4(ld(direction + i), mul4(share, ld(before + i))), to = moments + 2 * i;
      const stepLow = mul(lowFactor, lowPair(step)), stepHigh = mul(highFactor, highPair(step));
      const low = add(ld(to), stepLow), high = add(v128.load(to, 16), stepHigh);
      st(direction + i, step), st(to, low), v128.store(to, high, 16);
      sumLow = add(sumLow, low), sumHigh = add(sumHigh, high);
      squaresLow = mad(low, low, squaresLow), squaresHigh = mad(high, high, squaresHigh);
      changeLow = mad(stepLow, stepLow, changeLow), changeHigh = mad(stepHigh, stepHigh, changeHigh);
    }
    piece.setSum(0, f64x2.extract_lane(sumLow, 1));
    st(piece.sums + 8, sumHigh);
    piece.setSum(3, f64x2.extract_lane(squaresLow, 1) + laneSum(squaresHigh));
    piece.setSum(4, f64x2.extract_lane(changeLow, 1) + laneSum(changeHigh));
  }
}

/** Sum 0 is Σ p, sum 1 is Σ |u|, and sum 2 is the largest |u|. */
export function summariseFlow(thread: i32, threads: i32, level: i32, m: i32): void {
  for (let piece: Piece; isPiece(piece = claimPiece(level, thread, threads));) {
    let pressure: f64 = 0, speeds: f64 = 0, largest: f64 = 0;
    for (let site = piece.vector(m, 32), end = site + (<usize>piece.count << 5); site < end; site += 32) {
      const speed = sqrt(get(site, 1) * get(site, 1) + get(site, 2) * get(site, 2) + get(site, 3) * get(site, 3));
      pressure += get(site, 0), speeds += speed;
      largest = max(largest, speed);
    }
    piece.setSum(0, pressure), piece.setSum(1, speeds), piece.setSum(2, largest);
  }
}
