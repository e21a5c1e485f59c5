/** The statistics of pictures as one matrix. */
import { shapeOf, type Statistic, type Targets } from "../engine/statistics.ts";
import { InputError } from "../errors.ts";
import type { Image } from "../image/image.ts";
import { checkOptions } from "./options.ts";
import { type LoadedPipeline, makePipeline } from "./pipeline.ts";
import { REFERENCE_SIZE } from "./references.ts";
import { preparePicture, survey, type SurveyOptions } from "./survey.ts";

/** How to measure pictures. */
export interface MeasureOptions extends SurveyOptions {
  /** Divide each family of statistics by its typical length, so that each counts the same in a distance between rows. */
  readonly balance?: boolean;
}

/** Pictures as rows of numbers. A column means the same in every row. */
export interface Measurements {
  /** A row for each picture. */
  readonly features: readonly Float64Array[];
  /** For each column, "stage/statistic/entry". */
  readonly labels: readonly string[];
  /** For each column, the family of like statistics that it belongs to. */
  readonly families: readonly string[];
  /** For each column, what it was divided by: 1 without `balance`. */
  readonly divisors: Float64Array;
  /** The number of columns, by stage id. */
  readonly counts: Readonly<Record<string, number>>;
}

/** One value of a statistic. */
interface Entry {
  readonly at: number;
  readonly label: string;
}

interface Column extends Entry {
  readonly stage: string;
  readonly statistic: string;
  readonly family: string;
}

/** A family with less length than this is zero but for rounding, and is not blown up. */
const LEAST_LENGTH = 1e-12;

/** A frequency's place in a DFT, as cycles across the picture. */
function cyclesAt(place: number, length: number): number {
  return 2 * place > length ? place - length : place;
}

/** A statistic's values, with one of each pair that a Gram matrix or the spectrum of a real picture mirrors. */
function* entriesOf(statistic: Statistic): Generator<Entry> {
  const { kind, labels, values } = statistic;
  const shape = shapeOf(statistic);
  const rowLength = values.length / (shape[0] ?? 1);
  const nameOfRow = (row: number): string => labels?.[row] ?? `${row}`;
  for (let at = 0; at < values.length; at++) {
    const row = Math.floor(at / rowLength);
    const place = at % rowLength;
    const name = nameOfRow(row);
    if (kind === "gram") {
      if (place >= row) yield { at, label: `${name} × ${nameOfRow(place)}` };
    } else if (kind === "spectrum") {
      const [, height, width] = shape;
      const x = place % width;
      const y = Math.floor(place / width);
      const mirror = (height - y) % height * width + (width - x) % width;
      if (mirror >= place) yield { at, label: `${name} x${cyclesAt(x, width)} y${cyclesAt(y, height)}` };
    } else if (kind === "extreme") {
      yield { at, label: `${name} ${place === 0 ? "least" : "greatest"}` };
    } else {
      yield { at, label: rowLength > 1 ? `${name} #${place}` : name };
    }
  }
}

/** Statistics of a stage are one family if their names differ only in numbers and in the labels of their maps, such as "c0 s2 +". */
function familyOf(stage: string, statistic: string): string {
  const words = statistic.replace(/\(.*\)/, "").split(" ").filter((word) => !/^([csad]?\d+|[+-]|)$/.test(word));
  return words.length > 0 ? `${stage}/${words.join(" ")}` : stage;
}

function columnsOf(targets: Targets): Column[] {
  return Object.entries(targets).flatMap(([stage, statistics]) =>
    Object.entries(statistics).flatMap(([statistic, contents]) => {
      const family = familyOf(stage, statistic);
      return Array.from(entriesOf(contents), (entry) => ({ ...entry, stage, statistic, family }));
    })
  );
}

function outlineOf(targets: Targets): string {
  const lengthsOf = (statistics: Targets[string]): unknown =>
    Object.entries(statistics).map(([name, { values }]) => [name, values.length]);
  return JSON.stringify(Object.values(targets).map(lengthsOf));
}

/** For each column, the root mean square over the rows of its family's length. */
function divisorsOf(rows: readonly Float64Array[], columns: readonly Column[]): Float64Array {
  const squares = new Map<string, number>();
  for (const [column, { family }] of columns.entries()) {
    squares.set(family, rows.reduce((sum, row) => sum + row[column] ** 2, squares.get(family) ?? 0));
  }
  return Float64Array.from(columns, ({ family }) => {
    const length = Math.sqrt(squares.get(family)! / rows.length);
    return length > LEAST_LENGTH ? length : 1;
  });
}

/** `measure`, for the command line, which has the pipeline open and knows the files' names. */
export async function measureWith(
  pipeline: LoadedPipeline,
  pictures: readonly Image[],
  options: MeasureOptions,
  names: readonly string[] = pictures.map((_, i) => `Picture ${i + 1}`),
): Promise<Measurements> {
  if (pictures.length === 0) throw new InputError("There is nothing to measure. Give at least one picture.");
  const settings = { ...options, referenceSize: options.referenceSize ?? REFERENCE_SIZE };
  const all = await survey(
    pictures.map((picture, i) => preparePicture(picture, names[i], settings)),
    pipeline,
    options,
  );
  const outline = outlineOf(all[0]);
  const odd = all.findIndex((targets) => outlineOf(targets) !== outline);
  if (odd >= 0) {
    throw new InputError(`${names[odd]}: its statistics are not those of ${names[0]}. Crop the pictures to one size.`);
  }

  const columns = columnsOf(all[0]);
  const rows = all.map((targets) =>
    Float64Array.from(columns, ({ stage, statistic, at }) => targets[stage][statistic].values[at])
  );
  const divisors = options.balance ? divisorsOf(rows, columns) : new Float64Array(columns.length).fill(1);
  const countIn = (id: string): number => columns.filter(({ stage }) => stage === id).length;
  return {
    features: rows.map((row) => row.map((value, column) => value / divisors[column])),
    labels: columns.map(({ stage, statistic, label }) => `${stage}/${statistic}/${label}`),
    families: columns.map(({ family }) => family),
    divisors,
    counts: Object.fromEntries(Object.keys(all[0]).map((id) => [id, countIn(id)])),
  };
}

/**
 * Takes a pipeline's statistics of each picture, in one colour basis and at one number of scales.
 *
 * ```ts
 * const { features, labels } = await measure([bark, moss], { pipeline: "portilla-simoncelli", grey: true });
 * ```
 */
export async function measure(pictures: Image | readonly Image[], options: MeasureOptions = {}): Promise<Measurements> {
  checkOptions(options);
  return await measureWith(makePipeline(options.pipeline, options), [pictures].flat(), options);
}
