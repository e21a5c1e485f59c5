/** A generator of uniform numbers in [0, 1), fixed by its whole-number keys (Small Fast Counting, 32 bits). */
export function seededRandom(...keys: number[]): () => number {
  let a = 0x9e3779b9;
  let b = 0x243f6a88;
  let c = 0xb7e15162;
  let counter = 1;
  const next = (): number => {
    const sum = a + b + counter++ | 0;
    a = b ^ b >>> 9;
    b = c + (c << 3) | 0;
    c = (c << 21 | c >>> 11) + sum | 0;
    return (sum >>> 0) / 2 ** 32;
  };
  for (const key of keys) {
    a ^= key;
    b ^= Math.floor(key / 2 ** 32);
    for (let i = 0; i < 12; i++) next();
  }
  return next;
}

/** One standard normal number, by Box and Muller's method. */
export function gaussian(random: () => number): number {
  return Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}
