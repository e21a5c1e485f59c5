/** Each distinct path with its short name, or with itself where another path has that name too. */
export function named(paths: readonly string[], shorten: (path: string) => string): [path: string, name: string][] {
  const distinct = [...new Set(paths)];
  const short = distinct.map(shorten);
  const clashes = (name: string, own: number): boolean =>
    distinct.some((path, i) => i !== own && (short[i] === name || path === name));
  return distinct.map((path, i) => [path, clashes(short[i], i) ? path : short[i]]);
}
