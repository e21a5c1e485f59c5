import type { Image } from "../../image/image.ts";
import { dataUrlOf } from "../data_url.ts";
import { type Content, Markup, markup } from "../markup.ts";
import type { RunRecord } from "../record.ts";
import { fixed, folded, groupRuns } from "./parts.ts";

/** The longest side of a picture's frame, in CSS pixels, and the side that small pictures are enlarged towards. */
const LARGEST_FRAME = 384;
const SMALLEST_FRAME = 256;

const EMPTY_CELL = markup`<div></div>`;

/** The pictures of a page. Each is a CSS class, so equal pictures are embedded once, and the browser can tile them. */
export interface Gallery {
  classes: Map<Image, string>;
  style: Markup;
}

/** Encodes every picture of the runs. */
export async function embedPictures(runs: readonly RunRecord[]): Promise<Gallery> {
  const classes = new Map<Image, string>();
  const byContent = new Map<string, string>();
  const rules: string[] = [];
  for (const image of runs.flatMap(picturesOf)) {
    if (classes.has(image)) continue;
    const data = await dataUrlOf(image);
    const name = byContent.get(data) ?? `p${byContent.size}`;
    if (!byContent.has(data)) rules.push(`.${name}{background-image:url(${data})}`);
    byContent.set(data, name);
    classes.set(image, name);
  }
  return { classes, style: new Markup(rules.join("\n")) };
}

function picturesOf({ reference, image, snapshots = [] }: RunRecord): Image[] {
  return [reference, image, ...snapshots.map((snapshot) => snapshot.image)].filter((picture) => picture !== undefined);
}

/** For each texture, its reference and its results, all at one scale. Several seeds make a grid: pipelines by seeds. */
export function pictureSection(runs: readonly RunRecord[], gallery: Gallery): Content {
  return groupRuns(runs, "texture").map(([texture, group]) => {
    // Pipelines may scale a texture differently, so its reference is shown again wherever it changes.
    let shown: string | undefined;
    const referenceFor = ({ reference }: RunRecord): Content => {
      if (!reference || gallery.classes.get(reference) === shown) return undefined;
      shown = gallery.classes.get(reference);
      return figure(gallery, reference, "Reference", `${reference.width} × ${reference.height}`);
    };
    const seeds = groupRuns(group, "seed").map(([seed]) => seed);
    if (seeds.length === 1) {
      return markup`<h3>${texture}</h3>${strip(group, group.map((run) => [referenceFor(run), result(run, gallery)]))}`;
    }
    const rows = groupRuns(group, "pipeline").map(([, own]) => [
      referenceFor(own[0]) ?? EMPTY_CELL,
      seeds.map((seed) => own.find((run) => run.seed === seed)).map((run) => run ? result(run, gallery) : EMPTY_CELL),
    ]);
    return markup`<h3>${texture}</h3>${strip(group, rows, 1 + seeds.length)}`;
  });
}

/** Each run's snapshots in order. Those of coarse phases are shown at the size of the result. */
export function snapshotSection(runs: readonly RunRecord[], gallery: Gallery): Content {
  return runs.filter((run) => run.snapshots?.length).map((run, n) => {
    const figures = run.snapshots?.map(({ iteration, image }) =>
      figure(gallery, image, `Iteration ${iteration}`, `${image.width} × ${image.height}`, run.image)
    );
    return folded(`${run.texture} · ${run.pipeline} · seed ${run.seed}`, strip([run], figures), n < 3);
  });
}

/** Figures that wrap with the window, or that keep to some number of columns. */
function strip(runs: readonly RunRecord[], figures: Content, columns?: number): Markup {
  const side = runs.flatMap(picturesOf).reduce((most, { width, height }) => Math.max(most, width, height), 0) ||
    SMALLEST_FRAME;
  const fit = side > LARGEST_FRAME ? LARGEST_FRAME / side : Math.max(1, Math.floor(SMALLEST_FRAME / side));
  const kind = columns ? "grid" : "strip";
  return markup`<div class="${kind} ${fit < 1 && "reduced"}" style="--fit:${fit};--columns:${
    columns ?? 1
  }">${figures}</div>`;
}

function result(run: RunRecord, gallery: Gallery): Markup {
  const scores = run.scores && ` · patches ${fixed(run.scores.patches, 3)} · copy\u00a0${fixed(run.scores.copy, 2)}`;
  if (run.image) return figure(gallery, run.image, run.pipeline, `seed ${run.seed}${scores ?? ""}`);
  const { width, height } = run.reference ?? { width: SMALLEST_FRAME, height: SMALLEST_FRAME };
  const reason = run.error === undefined ? "No picture" : markup`<b>Failed</b>${run.error}`;
  return markup`<figure style="--w:${width};--h:${height}"><div class="missing">${reason}</div>
<figcaption><b>${run.pipeline}</b>seed ${run.seed}</figcaption></figure>`;
}

function figure(gallery: Gallery, image: Image, name: string, detail: string, shownAs: Image = image): Markup {
  return markup`<figure style="--w:${shownAs.width};--h:${shownAs.height}">
<div class="picture ${gallery.classes.get(image)}" role="img" aria-label="${name}, ${detail}" tabindex="0"></div>
<figcaption><b>${name}</b>${detail}</figcaption></figure>`;
}
