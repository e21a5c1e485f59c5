import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { analyze, readImage, readModel, synthesize, writeImage, writeModel } from "../../mod.ts";
import { materialOf } from "../../scripts/recipes/material.ts";
import { succeeded, testInFolder, weft } from "../cli/support.ts";
import { assertClose } from "../helpers.ts";
import { correlation, deviation, drawn, mean, QUICK, sample, SIZE } from "./support.ts";

const pebbles = await sample("pebbles"), cells = await sample("cells");

Deno.test("eight channels line up, 16 bits stay smooth, and normals have unit length", async () => {
  const { height, roughness, normal } = materialOf(pebbles);
  const maps = [{ image: height }, { image: roughness }, { image: normal, normal: true }];
  const result = await synthesize(pebbles, { ...QUICK, maps }), [made, rough, normals] = result.maps;
  const agreement = (albedo, map) => correlation(albedo.planes[1], map.planes[0]);
  assertClose([agreement(result.image, made)], [agreement(pebbles, height)], 0.1);
  assertClose([agreement(result.image, rough)], [agreement(pebbles, roughness)], 0.1);
  assert.ok(correlation(materialOf(result.image).normal.planes[0], normals.planes[0]) > 0.7);
  assert.deepEqual(result.maps.map(({ depth }) => depth), [16, 8, 8]);
  assert.ok(new Set(made.planes[0].map((value) => Math.round(value * 65535))).size > 3000);
  const [xs, ys, zs] = normals.planes;
  assert.ok(xs.every((x, at) => Math.abs(2 * Math.hypot(x - 0.5, ys[at] - 0.5, zs[at] - 0.5) - 1) < 1e-5));
});

Deno.test("alpha is a channel like the others", async () => {
  const alpha = cells.planes[0].map((value) => 1 - value * value);
  const { planes } = (await synthesize({ ...SIZE, planes: [cells.planes[0], alpha] }, QUICK)).image;
  assertClose([mean(planes[1]), deviation(planes[1])], [mean(alpha), deviation(alpha)], 0.05);
  assert.ok(correlation(planes[0], planes[1]) < -0.9);
});

testInFolder("a model gives the reference's own files, at another size and with maps", async (at) => {
  const { height, normal } = materialOf(await readImage(at("colour.png")));
  await writeImage(at("height.png"), height);
  await writeImage(at("normal.png"), normal);
  const source = [at("colour.png"), "-p", at("tiny.json")], run = ["--size", "45x37", "--seed", "3", "--threads", "1"];
  const maps = (to) => ["--map", at("height.png") + to("h"), "--normal-map", at("normal.png") + to("n")];
  succeeded(await weft("analyze", ...source, ...maps(() => ""), "-o", at("model.safetensors")));
  succeeded(await weft(...source, ...run, ...maps((name) => `:${at(`a-${name}.png`)}`), "-o", at("a.png")));
  const outputs = ["--map", at("b-h.png"), "--normal-map", at("b-n.png"), "-o", at("b.png")];
  succeeded(await weft("--model", at("model.safetensors"), ...run, ...outputs));
  for (const name of [".png", "-h.png", "-n.png"]) {
    assert.deepEqual(readFileSync(at(`b${name}`)), readFileSync(at(`a${name}`)), name);
  }
  assert.equal((await readImage(at("b-h.png"))).depth, 16);
});

testInFolder("models of flat, grey-as-colour and constant-alpha pictures survive a file", async (at) => {
  const [grey] = cells.planes, [flat] = drawn(() => 0.5).planes, options = { seed: 1, threads: 1, iterations: 2 };
  for (const planes of [[flat], [grey, grey, grey], [grey, flat], [flat, flat, flat, grey]]) {
    const image = { ...SIZE, planes };
    await writeModel(at("model.safetensors"), await analyze(image, QUICK));
    const made = (await synthesize(await readModel(at("model.safetensors")), options)).image;
    assert.deepEqual(made, (await synthesize(image, { ...QUICK, ...options })).image);
    planes.forEach((plane, c) => plane === flat && assert.deepEqual(made.planes[c], flat));
  }
});

Deno.test("editing a model's targets changes the texture", async () => {
  const model = await analyze(cells, QUICK);
  for (const targets of new Set(model.targets)) {
    const { values } = targets["histogram-match"].quantiles;
    values.set(values.map((value) => value / 2));
  }
  const [plane] = (await synthesize(model, { seed: 1, threads: 1 })).image.planes;
  assertClose([mean(plane), deviation(plane)], [mean(cells.planes[0]) / 2, deviation(cells.planes[0]) / 2], 0.05);
});

testInFolder("the command line fills a hole, and leaves the rest of the file as it was", async (at) => {
  const mask = drawn((x, y) => x < 12 || y < 12 || x > 19 || y > 19, { width: 32, height: 32 });
  await writeImage(at("mask.png"), mask);
  const flags = ["--mask", at("mask.png"), "--invert-mask", "-p", at("tiny.json"), "--threads", "1"];
  succeeded(await weft(at("colour.png"), ...flags, "-o", at("out.png")));
  const [before, after] = [await readImage(at("colour.png")), await readImage(at("out.png"))];
  const part = ({ planes }, known) => planes.map((plane) => plane.filter((_, i) => mask.planes[0][i] === known));
  assert.deepEqual(part(after, 1), part(before, 1));
  assert.notDeepEqual(part(after, 0), part(before, 0));
});
