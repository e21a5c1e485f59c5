// Helpers for the AssemblyScript kernels. Every thread instantiates them over one memory, so they keep no static data.

/** a·b + c, fused where the build has relaxed SIMD. */
export function madd<T>(a: v128, b: v128, c: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return v128.relaxed_madd<T>(a, b, c);
  return v128.add<T>(v128.mul<T>(a, b), c);
}

/** c − a·b, fused where the build has relaxed SIMD. */
export function msub<T>(a: v128, b: v128, c: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return v128.relaxed_nmadd<T>(a, b, c);
  return v128.sub<T>(c, v128.mul<T>(a, b));
}

/** The word at an index of a table. */
export function word(table: usize, index: usize): usize {
  return load<u32>(table + 4 * index);
}

/** The least multiple of a power of two that is not below a value. */
export function roundUp(value: usize, multiple: usize): usize {
  return (value + multiple - 1) & ~(multiple - 1);
}

/** Lanes 0 and 2 of a, then of b. */
export function evens(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 0, 2, 4, 6);
}

/** Lanes 1 and 3 of a, then of b. */
export function odds(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 1, 3, 5, 7);
}

/** The first halves of a and b, interleaved. */
export function zipLow(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 0, 4, 1, 5);
}

/** The second halves of a and b, interleaved. */
export function zipHigh(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 2, 6, 3, 7);
}

/** Adds a vector to the one in memory. */
export function addTo(at: usize, value: v128): void {
  v128.store(at, f32x4.add(v128.load(at), value));
}

/** Adds the sum of a's lanes to a double in memory, and the sum of b's to the next. */
export function addLaneSums(at: usize, a: v128, b: v128): void {
  const halves = f32x4.add(zipLow(a, b), zipHigh(a, b));
  const sums = f32x4.add(halves, v128.shuffle<f64>(halves, halves, 1, 1));
  v128.store(at, f64x2.add(v128.load(at), f64x2.promote_low_f32x4(sums)));
}

/** Stores the columns of the 4×4 block whose rows are a, b, c and d. */
export function storeColumns(a: v128, b: v128, c: v128, d: v128, p0: usize, p1: usize, p2: usize, p3: usize): void {
  const lowAb = zipLow(a, b);
  const lowCd = zipLow(c, d);
  const highAb = zipHigh(a, b);
  const highCd = zipHigh(c, d);
  v128.store(p0, v128.shuffle<f64>(lowAb, lowCd, 0, 2));
  v128.store(p1, v128.shuffle<f64>(lowAb, lowCd, 1, 3));
  v128.store(p2, v128.shuffle<f64>(highAb, highCd, 0, 2));
  v128.store(p3, v128.shuffle<f64>(highAb, highCd, 1, 3));
}

/** Where `fetch` leaves what it read, so that no optimiser drops the reading. */
let fetched: u32 = 0;

/** Brings some bytes into the cache. WebAssembly has no prefetch, but bare loads let many misses overlap. */
export function fetch(at: usize, bytes: usize): void {
  let seen = fetched;
  for (const end = at + bytes; at < end; at += 64) seen ^= load<u32>(at);
  fetched = seen;
}
