/** A filter bank as one labelled picture. */
import { addResponse } from "../kernels/responses.ts";
import { powerOf, type SampledFilter } from "../engine/state/responses.ts";
import type { Image } from "../image/image.ts";
import { jsKernels } from "../kernels/js/mod.ts";
import type { Filter } from "../kernels/kernels.ts";
import { type BankSurvey, energyOf, isCovered, rangeOf, surveyText } from "./bank_survey.ts";
import { contactSheet } from "./contact_sheet.ts";
import type { SheetRow } from "./sheet_layout.ts";

type Colour = readonly number[];

const TILE = 104;
const LARGE_TILE = 256;
const COLUMNS = 12;
const LARGE_COLUMNS = 4;
/** The pixels across a tile in space, at scale 0. */
const WINDOW = 12;
const ZERO = [0.96, 0.96, 0.96];
const POSITIVE = [0.7, 0.1, 0.15];
const NEGATIVE = [0.1, 0.3, 0.65];
const MISSED = [1, 0.1, 0.6];

function signedColour(value: number): Colour {
  const end = value > 0 ? POSITIVE : NEGATIVE;
  const share = Math.min(1, Math.abs(value)) || 0;
  return ZERO.map((zero, c) => zero + share * (end[c] - zero));
}

function grey(level: number): Colour {
  return [level, level, level];
}

/** The `span` × `span` samples around the origin of a periodic square, with the origin in the middle. */
function tile(values: Float32Array, span: number, side: number, colourOf: (value: number) => Colour): Image {
  const period = Math.sqrt(values.length);
  const planes = [0, 1, 2].map(() => new Float32Array(side * side));
  const sampleAt = (pixel: number): number => (Math.round(((pixel + 0.5) / side - 0.5) * span) + period) % period;
  for (let y = 0; y < side; y++) {
    for (let x = 0; x < side; x++) {
      const colour = colourOf(values[sampleAt(y) * period + sampleAt(x)]);
      for (let c = 0; c < 3; c++) planes[c][y * side + x] = colour[c];
    }
  }
  return { width: side, height: side, planes };
}

function signedTile(values: Float32Array, span: number): Image {
  const peak = rangeOf(values.map(Math.abs))[1];
  return tile(values, span, TILE, (value) => signedColour(value / peak));
}

/** A part of a response on a grid of `side`, which is no smaller than its own. */
function widened(part: Float32Array | undefined, response: Filter, side: number): Float32Array {
  const values = new Float32Array(side * side);
  if (part) addResponse(values, { width: side, height: side }, part, response);
  return values;
}

/** A filter in space, `pixels` across. A coarse one is drawn on a grid just fine enough for a tile. */
function inSpace({ response }: SampledFilter, side: number, pixels: number): Image {
  const fine = Math.min(side, 4 * response.width);
  const re = widened(response.re, response, fine);
  const im = widened(response.im, response, fine);
  jsKernels.fft(re, im, { width: fine, height: fine }, true);
  return signedTile(re, pixels * fine / side);
}

/** A filter's spectrum up to π / `zoom`: the part that it has, or the modulus if it has both. */
function inFrequency({ response }: SampledFilter, side: number, zoom: number): Image {
  const { re, im } = response;
  const part = re && im ? powerOf(response).map(Math.sqrt) : re ?? im;
  return signedTile(widened(part, response, Math.max(response.width, side / zoom)), side / zoom);
}

function captionOf({ label: { family = "", angle, direction } }: SampledFilter): string {
  if (direction !== undefined) return `${family} ${Math.round(direction * 180 / Math.PI)}°`;
  return angle === undefined ? family : `${family} ${angle}`;
}

function wrapped(label: string, cells: SheetRow["cells"], columns: number): SheetRow[] {
  return Array.from({ length: Math.ceil(cells.length / columns) }, (_, row) => ({
    label: row === 0 ? label : undefined,
    cells: cells.slice(row * columns, (row + 1) * columns),
  }));
}

/** The whole bank's energy with what it misses marked, and then each family's. */
function coverageRows(survey: BankSurvey): SheetRow[] {
  const { grid, filters, energy, bounds: [, high], fault } = survey;
  const wavelets = filters.slice(0, -2);
  const whole = tile(energy, grid.width, LARGE_TILE, (value) => isCovered(value, high) ? grey(value / high) : MISSED);
  const families = [...new Set(wavelets.map(({ label }) => label.family))].map((family) => {
    const own = energyOf(wavelets.filter(({ label }) => label.family === family), grid);
    const [, peak] = rangeOf(own);
    const image = tile(own, grid.width, LARGE_TILE, (value) => grey(value / peak || 0));
    return { image, caption: `${family}\nwhite is ${peak.toPrecision(2)}` };
  });
  const caption = `all filters\nwhite is ${high.toPrecision(2)}${fault ? "\npink is missed" : ""}`;
  const label = `${surveyText(survey)}\nEnergy, from −π to π:`;
  return wrapped(label, [{ image: whole, caption }, ...families], LARGE_COLUMNS);
}

/** Every filter, in space and in frequency. Each scale is enlarged to fill its tiles, and its label says how far. */
function filterRows({ grid: { width: side }, scales, filters }: BankSurvey): SheetRow[] {
  const pixelsAt = (scale: number): number => Math.min(side, WINDOW << scale);
  const zoomAt = (scale: number): number => 2 ** Math.max(0, scale - 1);
  const reachAt = (scale: number): string => zoomAt(scale) > 1 ? `π/${zoomAt(scale)}` : "π";
  const wavelets = Array.from({ length: scales }, (_, scale) => {
    const own = filters.filter(({ label }) => label.scale === scale);
    const rows = (label: string, draw: (filter: SampledFilter) => Image): SheetRow[] =>
      wrapped(label, own.map((filter) => ({ image: draw(filter), caption: captionOf(filter) })), COLUMNS);
    return [
      ...rows(`Scale ${scale} in space, ${pixelsAt(scale)} pixels across`, (f) => inSpace(f, side, pixelsAt(scale))),
      ...rows(`Scale ${scale} in frequency, up to ${reachAt(scale)}`, (f) => inFrequency(f, side, zoomAt(scale))),
    ];
  });
  const passes = filters.slice(-2).flatMap((filter, i) => {
    const scale = i === 0 ? scales - 1 : 0;
    const name = captionOf(filter);
    return [
      { image: inSpace(filter, side, pixelsAt(scale)), caption: `${name}\n${pixelsAt(scale)} pixels` },
      { image: inFrequency(filter, side, zoomAt(scale)), caption: `${name}\nup to ${reachAt(scale)}` },
    ];
  });
  return [...wavelets.flat(), { label: "Red is positive and blue negative, each to its tile's peak", cells: passes }];
}

/** Draws a bank's coverage and bounds, and under them each of its filters. */
export function bankFigure(survey: BankSurvey): Promise<Image> {
  return contactSheet(coverageRows(survey), filterRows(survey));
}
