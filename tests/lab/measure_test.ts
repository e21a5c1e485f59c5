import assert from "node:assert/strict";
import { unzipSync } from "npm:fflate@0.8.4";
import { parse } from "npm:npyjs@1.2.0";
import { resize } from "../../image/resize.ts";
import { InputError, measure, readImage, score, synthesize, writeImage } from "../../mod.ts";
import { assertClose } from "../helpers.ts";
import { noise, picture, sample, view } from "../report/fixtures.ts";
import { labTest, QUICK } from "./support.ts";

const small = async (name, side = 32) => resize(await sample(name), { width: side, height: side });
const [cells, pebbles, weave] = await Promise.all(["cells", "pebbles", "weave"].map((name) => small(name)));
const quick = { threads: 1 };
const meanOf = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

Deno.test("a row does not depend on the other pictures, nor on where its own is cut", async () => {
  const together = await measure([pebbles, weave, view(weave, 8, 16)], quick);
  const alone = await measure(weave, quick);
  assert.deepEqual([together.labels, together.features[1]], [alone.labels, alone.features[0]]);
  assertClose(together.features[2], together.features[1], 1e-4);
  assert.equal(new Set(alone.labels).size, alone.labels.length);
  assert.equal(Object.values(alone.counts).reduce((a, b) => a + b), alone.labels.length);
});

Deno.test("the columns are what their labels say, with each symmetric entry once", async () => {
  const pipeline = { reference: { periodic: false }, stages: ["marginal-match", "spectrum-match"] };
  const wave = picture(16, 16, 1, (x, y) => 0.5 + 0.2 * Math.cos(2 * Math.PI * (3 * x - y) / 16));
  const { features: [row], labels, counts } = await measure(wave, { pipeline, ...quick });
  const valueOf = (label) => row[labels.indexOf(label)];
  const found = ["mean/c0", "variance/c0", "kurtosis/c0", "range/c0 greatest"].map((end) =>
    valueOf(`marginal-match/${end}`)
  );
  assertClose(found, [0.5, 0.02, 1.5, 0.7]);
  // Four of the 256 frequencies are their own mirror images. A cosine of amplitude a has the power 256 a² / 4.
  assert.equal(counts["spectrum-match"], 1 + (256 + 4) / 2);
  assertClose([valueOf("spectrum-match/power/0 x-3 y1")], [2.56]);

  const filters = { scales: 1, families: [{ use: "odd", angles: 2 }] };
  const gram = await measure(cells, {
    pipeline: { filters, stages: ["wavelet-transform", "layer1-gram", "frame-inverse"] },
    ...quick,
  });
  assert.equal(gram.labels.length, 4 * 5 / 2);
});

for (const pipeline of ["two-layer", "portilla-simoncelli", "heeger-bergen", "random-phase", "best", "hybrid"]) {
  Deno.test(`${pipeline} gives one length for grey, colour, flat and odd pictures together`, async () => {
    const pictures = [cells, noise(45, 70, 4, 1), picture(32, 32, 1, () => 0.3)];
    const { features, labels, families } = await measure(pictures, { pipeline, balance: true, ...quick });
    for (const row of features) assert.ok(row.length === labels.length && row.every(Number.isFinite));
    assert.ok(new Set(families).size < 30);
  });
}

Deno.test("grey saved as RGB or with alpha is grey, and balance gives every family one length", async () => {
  const [plane] = cells.planes;
  const saved = [cells, { ...cells, planes: [plane, plane, plane, plane.map(() => 1)] }, pebbles];
  const plain = await measure(saved, { grey: true, ...quick });
  assert.deepEqual(plain.features[1], plain.features[0]);
  assert.deepEqual((await measure(saved[1], quick)).features[0], plain.features[0]);

  const { features, families, divisors } = await measure(saved, { grey: true, balance: true, ...quick });
  assertClose(features[2].map((value, column) => value * divisors[column]), plain.features[2], 1e-12);
  for (const family of new Set(families)) {
    const squares = features.map((row) =>
      row.reduce((sum, v, column) => sum + (families[column] === family) * v * v, 0)
    );
    assertClose([meanOf(squares)], [1], 1e-9, family);
  }
});

Deno.test("a result's distances are the losses of its run, and a reference is at none from itself", async () => {
  const pipeline = { extends: "one-layer", reference: { periodic: false, margin: 0 } };
  const { image, loss } = await synthesize(cells, { pipeline, iterations: 20, seed: 1, ...quick });
  const [same, made, other] = await score(cells, [cells, image, noise(40, 50, 3, 1)], { pipeline, ...quick });
  assertClose(Object.values(made.distances), Object.values(loss), 1e-3);
  assert.deepEqual([same.patches, same.distance], [0, 0]);
  assert.ok(made.distance < other.distance / 5 && made.spread < other.spread);
});

Deno.test("measure and score refuse what they cannot take", async () => {
  for (
    const [call, message] of [
      [() => measure([]), /nothing to measure/],
      [() => measure([cells, noise(8, 40, 1, 1)]), /Picture 2: it is 8×40, too small/],
      [() => measure("cells.png"), /not a picture/],
      [() => measure(cells, { referenceSize: 3 }), /reference size is 3/],
      [() => measure(cells, { pipeline: "photo" }), /no stage that measures/],
      [() => score(cells, []), /nothing to score/],
      [() => score(cells, [{}]), /Result 1/],
    ]
  ) await assert.rejects(call, (error) => error instanceof InputError && message.test(error.message), `${message}`);
});

/** A NumPy array of texts. npyjs overflows its stack on a long one. */
function textsOf(bytes) {
  const start = 10 + bytes[8] + 256 * bytes[9];
  const [, width, count] = /'<U(\d+)'.*\((\d+),\)/.exec(new TextDecoder().decode(bytes.subarray(0, start))).map(Number);
  const points = new Uint32Array(bytes.slice(start).buffer);
  const textAt = (row) => String.fromCodePoint(...points.subarray(row * width, (row + 1) * width).filter(Boolean));
  return Array.from({ length: count }, (_, row) => textAt(row));
}

async function measureFolder(lab, output) {
  await lab.write("set/=🧶 b.png", await lab.read("colour.png"));
  await lab.write("set/a.png", await lab.read("grey.png"));
  await lab.write("set/notes.txt", "No picture.");
  const { stdout } = await lab.weft(["measure", "set", "-p", "one-layer", "-o", output, "--json", "--threads", "1"]);
  const outcome = JSON.parse(stdout);
  const pictures = await Promise.all(outcome.files.map((file) => readImage(lab.path(file))));
  return { outcome, expected: await measure(pictures, { pipeline: "one-layer", ...quick }) };
}

labTest("measure writes a folder's matrix for NumPy and for a spreadsheet", async (lab) => {
  const { outcome, expected } = await measureFolder(lab, "f.npz");
  assert.deepEqual([outcome.files.length, outcome.counts], [2, expected.counts]);
  const arrays = unzipSync(await lab.read("f.npz"));
  const features = parse(arrays["features.npy"].slice().buffer);
  assert.deepEqual(features.shape, [2, outcome.statistics]);
  assert.deepEqual([...features.data], expected.features.flatMap((row) => [...row]));
  assert.deepEqual(textsOf(arrays["files.npy"]), outcome.files);
  assert.deepEqual(textsOf(arrays["labels.npy"]), expected.labels);

  await measureFolder(lab, "f.csv");
  const [header, , second] = (await lab.text("f.csv")).split("\r\n").map((line) => line.split(","));
  assert.deepEqual([header.length, second.slice(1).map(Number)], [1 + outcome.statistics, [...expected.features[1]]]);
  assert.match((await lab.weft(["measure", "set", "-o", "f.npy"], 2)).stderr, /\.npz for NumPy/);
});

labTest("score gives compare's scores, at the size of reference that a result records", async (lab) => {
  await writeImage(lab.path("large.png"), await small("cells", 64));
  await lab.compare(["large.png", "-p", "one-layer", "--reference-size", "32", "-o", "out"]);
  const [{ picture, scores }] = await lab.runs("out");
  const { stdout } = await lab.weft(["score", "large.png", `out/${picture}`, "colour.png", "--json", "--threads", "1"]);
  const { referenceSize, results: [ours, other] } = JSON.parse(stdout);
  assert.deepEqual([referenceSize, other.file], [32, "colour.png"]);
  assertClose(Object.keys(scores).map((name) => ours[name]), Object.values(scores), 0.01);
  assert.match((await lab.weft(["score", "large.png", "large.png"])).stdout, /large\.png +0\.000 +0\.000 +1\.000/);
  const run = await lab.weft(["grey.png", ...QUICK, "--json"]);
  assert.deepEqual(JSON.parse(run.stdout).counts, (await measure(cells, quick)).counts);
});
