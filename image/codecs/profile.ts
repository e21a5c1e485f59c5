/** ICC profiles: which one a file is to get, and a small one for a colour space that a PNG only names. */
import type { Image } from "../image.ts";
import { bigEndian, concat, Fields, type Piece, spells } from "./bytes.ts";
import { MAX_PROFILE_BYTES } from "./faults.ts";

type Vector = readonly number[];

/** The x and y of white, red, green and blue, in the order of a cHRM chunk. */
const SRGB = [0.3127, 0.329, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06];

/** The chromaticities and the curves (from a sample to light) that a cICP chunk numbers, after ITU-T H.273. */
const PRIMARIES: Record<number, Vector | undefined> = {
  1: SRGB,
  9: [0.3127, 0.329, 0.708, 0.292, 0.17, 0.797, 0.131, 0.046],
  12: [0.3127, 0.329, 0.68, 0.32, 0.265, 0.69, 0.15, 0.06],
};
const srgbCurve = (value: number): number => value < 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
const videoCurve = (value: number): number => value < 0.081 ? value / 4.5 : ((value + 0.099) / 1.099) ** (1 / 0.45);
const CURVES: Record<number, ((value: number) => number) | undefined> = {
  1: videoCurve,
  4: (value) => value ** 2.2,
  6: videoCurve,
  8: (value) => value,
  13: srgbCurve,
  14: videoCurve,
  15: videoCurve,
};

/** The white of every profile, and Bradford's matrix from XYZ to the cones in which a white is adapted to it. */
const D50 = [0.9642, 1, 0.8249];
const BRADFORD = [[0.8951, -0.7502, 0.0389], [0.2664, 1.7135, -0.0685], [-0.1614, 0.0367, 1.0296]];

/** gAMA and cHRM count in hundred-thousandths. A gamma of 1 / 2.2 is how programs say sRGB. */
const CHUNK_UNIT = 100_000;
const SRGB_GAMMA = 1 / 2.2;
const HEADER_BYTES = 128;
const CURVE_POINTS = 1024;

/** Whether a profile describes this many planes: a CMYK profile, say, does not describe RGB. */
export function describes(profile: Uint8Array | undefined, channels: number): profile is Uint8Array {
  if (!profile || profile.length > MAX_PROFILE_BYTES || !spells(profile, "acsp", 36)) return false;
  return spells(profile, channels < 3 ? "GRAY" : "RGB ", 16);
}

/** A picture's own profile, for a file of so many channels. A grey one's curve serves for red, green and blue. */
export function ownProfile({ profile }: Image, channels: number): Uint8Array | undefined {
  if (describes(profile, channels)) return profile;
  const curve = channels >= 3 && describes(profile, 1) ? findTag(profile, "kTRC") : undefined;
  return curve && makeProfile(SRGB, curve, channels);
}

/** The profile that shows a picture as its own file did, for a format that has no other way to say it. */
export function profileFor(image: Image, channels: number): Uint8Array | undefined {
  const own = ownProfile(image, channels);
  if (own || !namesOtherThanSrgb(image)) return own;
  const { chromaticities, curve } = namedSpace(image);
  if (!chromaticities || !curve) return undefined;
  const points = Array.from({ length: CURVE_POINTS }, (_, i) => Math.round(65535 * curve(i / (CURVE_POINTS - 1))));
  const table = concat(["curv\0\0\0\0", bigEndian(CURVE_POINTS, 4), ...points.map((point) => bigEndian(point, 2))]);
  return makeProfile(chromaticities, table, channels);
}

/** Whether a picture's colour chunks would make a viewer show it otherwise than with none. */
export function namesOtherThanSrgb(image: Image): boolean {
  const { chromaticities, curve } = namedSpace(image);
  return curve !== srgbCurve || !chromaticities?.every((value, i) => Math.abs(value - SRGB[i]) < 0.001);
}

function namedSpace({ colourChunks = {} }: Image): { chromaticities?: Vector; curve?(value: number): number } {
  const { cICP, sRGB, gAMA, cHRM } = colourChunks;
  if (cICP) return { chromaticities: PRIMARIES[cICP[0]], curve: CURVES[cICP[1]] };
  if (sRGB) return { chromaticities: SRGB, curve: srgbCurve };
  const [gamma] = gAMA ? chunkNumbers(gAMA) : [];
  const isSrgbCurve = !gamma || Math.abs(gamma - SRGB_GAMMA) < 0.001;
  return {
    chromaticities: cHRM ? chunkNumbers(cHRM) : SRGB,
    curve: isSrgbCurve ? srgbCurve : (value) => value ** (1 / gamma),
  };
}

function chunkNumbers(bytes: readonly number[]): number[] {
  const fields = new Fields(new Uint8Array(bytes), "PNG");
  return Array.from({ length: bytes.length >> 2 }, (_, i) => fields.u32(4 * i) / CHUNK_UNIT);
}

function findTag(profile: Uint8Array, name: string): Uint8Array | undefined {
  if (profile.length < HEADER_BYTES + 4) return undefined;
  const fields = new Fields(profile, "ICC");
  const end = Math.min(profile.length, HEADER_BYTES + 4 + 12 * fields.u32(HEADER_BYTES));
  for (let at = HEADER_BYTES + 4; at + 12 <= end; at += 12) {
    if (spells(profile, name, at)) return profile.subarray(fields.u32(at + 4)).subarray(0, fields.u32(at + 8));
  }
}

/** Matrices are lists of columns. */
function times(matrix: readonly Vector[], vector: Vector): number[] {
  return [0, 1, 2].map((row) => matrix.reduce((sum, column, i) => sum + column[row] * vector[i], 0));
}

/** Cramer's rule. */
function solve(matrix: readonly Vector[], vector: Vector): number[] {
  const determinant = ([a, b, c]: readonly Vector[]): number =>
    a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) + a[2] * (b[0] * c[1] - b[1] * c[0]);
  return [0, 1, 2].map((i) => determinant(matrix.with(i, vector)) / determinant(matrix));
}

/** The XYZ of red, green and blue, which sum to white, adapted to D50. */
function colorants(chromaticities: Vector): Vector[] {
  const [white, ...primaries] = [0, 2, 4, 6].map((at) => {
    const [x, y] = chromaticities.slice(at);
    return [x / y, 1, (1 - x - y) / y];
  });
  const shares = solve(primaries, white);
  const fromWhite = times(BRADFORD, white);
  const toWhite = times(BRADFORD, D50);
  return primaries.map((primary, i) => {
    const cones = times(BRADFORD, primary).map((cone, c) => cone * shares[i] * toWhite[c] / fromWhite[c]);
    return solve(BRADFORD, cones);
  });
}

function fixedPoint(vector: Vector): number[] {
  return vector.flatMap((value) => bigEndian(Math.round(value * 65536), 4));
}

/** A display profile of version 2.1: a curve, and for colour a matrix. */
function makeProfile(chromaticities: Vector, curve: Uint8Array, channels: number): Uint8Array {
  const xyz = (vector: Vector): Uint8Array => concat(["XYZ \0\0\0\0", fixedPoint(vector)]);
  const name = "As the reference\0";
  // A description ends in empty Unicode and Macintosh versions of itself.
  const description = concat(["desc\0\0\0\0", bigEndian(name.length, 4), name, new Uint8Array(78)]);
  const [red, green, blue] = colorants(chromaticities).map(xyz);
  const tags = Object.entries({
    desc: description,
    cprt: concat(["text\0\0\0\0No copyright\0"]),
    wtpt: xyz(D50),
    ...channels < 3 ? { kTRC: curve } : { rXYZ: red, gXYZ: green, bXYZ: blue, rTRC: curve, gTRC: curve, bTRC: curve },
  });
  const table: Piece[] = [bigEndian(tags.length, 4)];
  const values: Piece[] = [];
  let length = HEADER_BYTES + 4 + 12 * tags.length;
  for (const [tag, value] of tags) {
    const padding = new Uint8Array(-value.length & 3);
    table.push(tag, bigEndian(length, 4), bigEndian(value.length, 4));
    values.push(value, padding);
    length += value.length + padding.length;
  }
  const header = new Uint8Array(HEADER_BYTES);
  header.set(concat([bigEndian(length, 4), "\0\0\0\0\x02\x10\0\0mntr", channels < 3 ? "GRAY" : "RGB ", "XYZ "]));
  header.set(concat(["acsp"]), 36);
  header.set(fixedPoint(D50), 68);
  return concat([header, ...table, ...values]);
}
