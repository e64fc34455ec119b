import {
  BASES,
  entry,
  LENGTH,
  mulAdd,
  mulSub,
  RADIUS_SQUARED,
  SEGMENT_BYTES,
  SHAPES,
  SLOPES,
  sumOf,
  TANGENT,
  X,
  Y,
  Z,
} from './layout';
import { integrateRoughPart, ROUGH } from './near';
import { cosine, halfTurnsIn, restOf, sine } from './phase';

/** Beyond this many segment lengths, two Gauss points are good to 1e-4. */
const NEAR_LENGTHS: f64 = 3;

export function addToEntry(matrix: usize, row: i32, column: i32, re: f64, im: f64): void {
  const at = entry(matrix, max(row, column), min(row, column));
  // Each term stands for itself and its transpose, and on the diagonal both land in one place.
  const times: f64 = row === column ? 2 : 1;
  store<f64>(at, load<f64>(at) + times * re);
  store<f64>(at, load<f64>(at, 16) + times * im, 16);
}

/** Adds the reaction between two half basis functions to every pair of whole ones that use them. */
function addReaction(matrix: usize, testedBases: usize, sourceBases: usize, re: f64, im: f64): void {
  for (let i: usize = 0; i < 8; i += 4) {
    const row = load<i32>(testedBases + i);
    if (row === 0) return;
    for (let j: usize = 0; j < 8; j += 4) {
      const column = load<i32>(sourceBases + j);
      if (column === 0) break;
      const sign = f64(((row ^ column) >> 31) | 1);
      addToEntry(matrix, abs(row) - 1, abs(column) - 1, sign * re, sign * im);
    }
  }
}

/** From one Gauss point of the tested segment to both of the source's. */
function distances(point: usize, source: usize, radiusSquared: v128): v128 {
  const x = f64x2.sub(v128.load64_splat(point, X), v128.load(source, X));
  const y = f64x2.sub(v128.load64_splat(point, Y), v128.load(source, Y));
  const z = f64x2.sub(v128.load64_splat(point, Z), v128.load(source, Z));
  return f64x2.sqrt(mulAdd(x, x, mulAdd(y, y, mulAdd(z, z, radiusSquared))));
}

function weighted(weights: usize, first: v128, second: v128): v128 {
  return mulAdd(v128.load64_splat(weights), first, f64x2.mul(v128.load64_splat(weights, 8), second));
}

function addPair(matrix: usize, tested: usize, source: usize, k: f64, scale: f64): void {
  const radiusSquared = f64x2.splat((load<f64>(tested, RADIUS_SQUARED) + load<f64>(source, RADIUS_SQUARED)) / 2);
  const r0 = distances(tested, source, radiusSquared);
  const r1 = distances(tested + 8, source, radiusSquared);
  const over0 = f64x2.div(f64x2.splat(scale), r0);
  const over1 = f64x2.div(f64x2.splat(scale), r1);
  const angle0 = f64x2.mul(r0, f64x2.splat(k));
  const angle1 = f64x2.mul(r1, f64x2.splat(k));
  const turns0 = halfTurnsIn(angle0);
  const turns1 = halfTurnsIn(angle1);
  const rest0 = restOf(angle0, turns0);
  const rest1 = restOf(angle1, turns1);
  // j·exp(−jkR)/R
  const re0 = f64x2.mul(sine(rest0, turns0), over0);
  const re1 = f64x2.mul(sine(rest1, turns1), over1);
  let im0 = f64x2.mul(cosine(rest0, turns0), over0);
  let im1 = f64x2.mul(cosine(rest1, turns1), over1);
  if (sumOf(f64x2.add(r0, r1)) < 4 * NEAR_LENGTHS * max(load<f64>(tested, LENGTH), load<f64>(source, LENGTH))) {
    integrateRoughPart(tested, source, k);
    const slope = f64x2.splat((scale * k * k) / 2);
    im0 = mulAdd(v128.load(ROUGH), f64x2.splat(scale), mulAdd(slope, r0, f64x2.sub(im0, over0)));
    im1 = mulAdd(v128.load(ROUGH, 16), f64x2.splat(scale), mulAdd(slope, r1, f64x2.sub(im1, over1)));
  }
  const aligned = f64x2.splat(
    sumOf(f64x2.mul(v128.load(tested, TANGENT), v128.load(source, TANGENT))) +
      load<f64>(tested, TANGENT + 16) * load<f64>(source, TANGENT + 16),
  );
  for (let end: usize = 0; end < 2; end++) {
    const shapes = tested + SHAPES + end * 16;
    const slopes = tested + SLOPES + end * 16;
    const currentRe = f64x2.mul(aligned, weighted(shapes, re0, re1));
    const currentIm = f64x2.mul(aligned, weighted(shapes, im0, im1));
    const chargeRe = weighted(slopes, re0, re1);
    const chargeIm = weighted(slopes, im0, im1);
    for (let other: usize = 0; other < 2; other++) {
      const shape = v128.load(source + other * 16, SHAPES);
      const slope = v128.load(source + other * 16, SLOPES);
      const re = sumOf(mulSub(chargeRe, slope, f64x2.mul(currentRe, shape)));
      const im = sumOf(mulSub(chargeIm, slope, f64x2.mul(currentIm, shape)));
      addReaction(matrix, tested + BASES + end * 8, source + BASES + other * 8, re, im);
    }
  }
}

/** One segment against the sources up to its own number. `scale` is ηk/4π, and negative for images in the ground. */
export function fillRow(matrix: usize, segments: usize, sources: usize, row: i32, k: f64, scale: f64): void {
  const tested = segments + usize(row) * SEGMENT_BYTES;
  for (let column = 0; column <= row; column++)
    addPair(matrix, tested, sources + usize(column) * SEGMENT_BYTES, k, column === row ? scale / 2 : scale);
}
