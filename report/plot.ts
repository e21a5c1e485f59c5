import { Markup, markup } from "./markup.ts";

type Point = readonly [x: number, y: number];

/** One line of a plot. It breaks at a point that cannot be drawn: one not finite, or not positive on a log axis. */
export interface Series {
  name: string;
  points: readonly Point[];
  /** Which colour it takes, so that it can keep one over several plots. Default: its place in the list. */
  pen?: number;
}

/** What a plot shows. */
export interface Plot {
  series: readonly Series[];
  title?: string;
  xLabel?: string;
  yLabel?: string;
  logY?: boolean;
  /** Values of x that get a dashed rule, such as where phases begin. */
  marks?: readonly number[];
}

const WIDTH = 440;
/** The edges of the area inside the axes. */
const [LEFT, RIGHT, TOP, BOTTOM] = [58, 424, 26, 226];
const LEGEND_TOP = 278;
const LEGEND_LINE = 16;
/** The most characters in a name that leaves room for another beside it. */
const LONGEST_HALF_NAME = 24;
const COLOURS = ["#2a6fbb", "#d9730d", "#1f9470", "#c4384b", "#8659b8", "#8a6a3b", "#d266a6", "#4aa8c9", "#8f9620"];

function pointsOf({ series, logY }: Plot): Point[][] {
  return series.map(({ points }) => points.map(([x, y]): Point => [x, logY ? Math.log10(y) : y]));
}

function legendColumns({ series }: Plot): number {
  return series.some(({ name }) => name.length > LONGEST_HALF_NAME) ? 1 : 2;
}

function heightOf(plot: Plot): number {
  return LEGEND_TOP + Math.ceil(plot.series.length / legendColumns(plot)) * LEGEND_LINE;
}

/** Rows of plots as one SVG document. The plots of a row share the range of their y axes. */
export function plotGrid(rows: readonly (readonly Plot[])[]): string {
  const placed: Markup[] = [];
  let height = 0;
  for (const row of rows) {
    for (const [column, plot] of row.entries()) {
      placed.push(
        markup`<g transform="translate(${column * WIDTH} ${height})">${new Markup(linePlot(plot, row))}</g>\n`,
      );
    }
    height += Math.max(...row.map(heightOf)) + LEGEND_LINE;
  }
  const width = WIDTH * rows.reduce((most, row) => Math.max(most, row.length), 0);
  return markup`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" height="${height}">
<rect width="${width}" height="${height}" fill="white"/>
${placed}</svg>
`.source;
}

/** A line plot with axes and a legend, as an SVG document that can also stand inside HTML. Its y axis spans `peers`. */
export function linePlot(plot: Plot, peers: readonly Plot[] = [plot]): string {
  const { series, title, xLabel, yLabel, logY = false, marks = [] } = plot;
  const lines = pointsOf(plot);
  const xAxis = axis(lines.flat().filter(drawable).map(([x]) => x), LEFT, RIGHT, false);
  const yAxis = axis(peers.flatMap(pointsOf).flat().filter(drawable).map(([, y]) => y), BOTTOM, TOP, logY);
  const columns = legendColumns(plot);
  const height = heightOf(plot);

  const grid = yAxis.ticks.map(({ at, label }) =>
    markup`<path d="M${LEFT} ${at}H${RIGHT}" stroke="currentColor" opacity=".12"/>
<text x="${LEFT - 6}" y="${at}" dy="4" text-anchor="end">${label}</text>`
  );
  const scale = xAxis.ticks.map(({ at, label }) =>
    markup`<path d="M${at} ${BOTTOM}v4" stroke="currentColor"/>
<text x="${at}" y="${BOTTOM + 17}" text-anchor="middle">${label}</text>`
  );
  const rules = marks.map((x) =>
    markup`<path d="M${xAxis.place(x)} ${TOP}V${BOTTOM}" stroke="currentColor" opacity=".35" stroke-dasharray="2 3"/>`
  );
  const curves = lines.map((points, n) => {
    // A piece begins with a step of no length, so that a lone point shows as a dot.
    const path = points.map((point, i) => {
      if (!drawable(point)) return "";
      const at = `${xAxis.place(point[0])} ${yAxis.place(point[1])}`;
      return i > 0 && drawable(points[i - 1]) ? `L${at}` : `M${at}h0`;
    });
    const x = LEFT + n % columns * (RIGHT - LEFT) / 2;
    const y = LEGEND_TOP + Math.floor(n / columns) * LEGEND_LINE;
    const stroke = pen(series[n].pen ?? n);
    return markup`<g><title>${series[n].name}</title><path class="curve" d="${path}" ${stroke}/>
<path d="M${x} ${y}h16" ${stroke}/><text x="${x + 22}" y="${y + 4}">${shorten(series[n].name, 54)}</text></g>`;
  });
  return markup`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" width="${WIDTH}" height="${height}"
role="img" aria-label="${title ?? "Line plot"}" font-family="system-ui, sans-serif" font-size="11" fill="currentColor">
<text x="${LEFT}" y="14" font-size="12" font-weight="600">${shorten(title ?? "", 54)}</text>${grid}${scale}${rules}
<path d="M${LEFT} ${TOP}V${BOTTOM}H${RIGHT}" fill="none" stroke="currentColor"/>
<text x="${(LEFT + RIGHT) / 2}" y="${BOTTOM + 34}" text-anchor="middle">${xLabel}</text>
<text transform="translate(12 ${(TOP + BOTTOM) / 2}) rotate(-90)" text-anchor="middle">${yLabel}</text>${curves}</svg>`
    .source;
}

function drawable([x, y]: Point): boolean {
  return Number.isFinite(x) && Number.isFinite(y);
}

function pen(n: number): Markup {
  const dashes = n < COLOURS.length ? "none" : "5 4";
  return markup`fill="none" stroke="${
    COLOURS[n % COLOURS.length]
  }" stroke-width="1.7" stroke-linecap="round" stroke-linejoin="round"
stroke-dasharray="${dashes}"`;
}

function shorten(text: string, length: number): string {
  const characters = [...text];
  return characters.length > length ? characters.slice(0, length - 1).join("") + "…" : text;
}

/** From 0.01 to 100 in full, and else with an exponent. */
function powerOfTen(exponent: number): string {
  return Math.abs(exponent) < 3 ? (10 ** exponent).toFixed(Math.max(0, -exponent)) : `1e${exponent}`;
}

interface Axis {
  place(value: number): number;
  ticks: { at: number; label: string }[];
}

/** Maps the range of `values` to the coordinates from `start` to `end`. On a log axis the values are exponents. */
function axis(values: number[], start: number, end: number, log: boolean): Axis {
  let low = values.reduce((a, b) => Math.min(a, b), values[0] ?? 0);
  let high = values.reduce((a, b) => Math.max(a, b), low);
  if (log) [low, high] = [Math.floor(low), Math.ceil(high)];
  if (high - low <= 1e-9 * Math.abs(high)) high = low + (log ? 1 : Math.abs(low) || 1);
  const rough = (high - low) / 7;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const round = decade * ([1, 2, 5].find((factor) => factor * decade >= rough) ?? 10);
  const step = log ? Math.max(1, round) : round;
  const place = (value: number): number => Math.round(10 * (start + (end - start) * (value - low) / (high - low))) / 10;
  const ticks = [];
  for (let n = Math.ceil(low / step - 1e-6); n <= high / step + 1e-6; n++) {
    const value = Number((n * step).toPrecision(12));
    ticks.push({ at: place(value), label: log ? powerOfTen(value) : String(value) });
  }
  return { place, ticks };
}
