import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { mkdirSync, writeFileSync } from "node:fs";
import { loadPipeline } from "../../mod.ts";
import { refusal, testInFolder, TINY } from "../cli/support.ts";

function load(at, content) {
  writeFileSync(
    at("mine.json"),
    typeof content === "object" && !Buffer.isBuffer(content) ? JSON.stringify(content) : content,
  );
  return loadPipeline(at("mine.json"));
}

testInFolder("a BOM, CRLF, UTF-16, comments and trailing commas are all read", async (at) => {
  const data = { ...TINY, description: "Épais // not a comment" }, plain = JSON.stringify(data, null, 2);
  const { resolved } = await loadPipeline(data);
  const typed = `// Mine.\n${plain.replace(/\n( *[\]}])/g, ", /* more? */\n$1")} // The end.`.replaceAll("\n", "\r\n");
  const forms = [plain, typed, `\ufeff${typed}`].flatMap((text) => [
    Buffer.from(text),
    Buffer.from(text, "utf16le"),
    Buffer.from(text, "utf16le").swap16(),
  ]);
  for (const bytes of [...forms, Buffer.from(plain, "latin1"), Buffer.from(typed.replaceAll("\r\n", "\r"))]) {
    assert.deepEqual((await load(at, bytes)).resolved, resolved);
  }
});

testInFolder("a syntax error gives the file, the line and the column", async (at) => {
  const cases = {
    '{\r\n  "momentum": 0.5\r\n  "tolerance": 0\r\n}': "line 3, column 3: comma expected",
    "{\n 'extends': 1 }": "line 2, column 2",
    "{ “extends”: 1 }": "straight double quotes",
    '{ "stages": [': "the end of the file",
    '{ "momentum": 0,\n"momentum": 1 }': 'the key "momentum" is there twice',
    '{ "__proto__": { "extends": "two-layer" } }': "cannot be a key",
    " \n": "empty",
    "[]": "a pipeline is an object",
  };
  for (const [text, part] of Object.entries(cases)) {
    const message = await refusal(load(at, text));
    assert.ok(message.startsWith(`${at("mine.json")}: `) && message.includes(part), message);
  }
});

testInFolder("all faults come at once, each with its path, and an unknown name with the nearest", async (at) => {
  const message = await refusal(load(at, {
    momentun: 0.5,
    tolerance: "0.1",
    filters: { scales: 11, families: ["evn", { use: "odd", angels: 4 }] },
    stages: ["wavelet-transform", "layer1gram", { use: "layer2-gram", weight: -1 }],
    schedule: [{ iterations: 2.5, skip: ["layer2-gran"] }],
  }));
  const faults = [
    'momentun is an unknown key. Did you mean "momentum"?',
    'tolerance is "0.1", but must be a number. Remove the quotes.',
    "filters.scales is 11, but must be at most 10.",
    'filters.families[0] "evn" is an unknown family. Did you mean "even"?',
    'filters.families[1].angels is an unknown key. Did you mean "angles"?',
    'stages[1] "layer1gram" is an unknown stage. Did you mean "layer1-gram"?',
    "stages[2].weight is -1, but must be",
    "schedule[0].iterations is 2.5, but must be a whole number.",
    `schedule[0].skip names "layer2-gran", which is no stage's id. Did you mean "layer2-gram"?`,
  ];
  for (const fault of [`mine.json: ${faults.length} faults.`, ...faults]) assert.ok(message.includes(fault), message);
});

Deno.test("an impossible order is refused with its cure", async () => {
  const without = (name) => refusal(loadPipeline({ ...TINY, stages: TINY.stages.filter((stage) => stage !== name) }));
  assert.match(await without("wavelet-transform"), /stages\[3\] "layer1-gram" reads .* Put "wavelet-transform" before/);
  assert.match(await without("frame-inverse"), /Put "frame-inverse" after it/);
  assert.match(await refusal(loadPipeline(TINY, { set: { "schedule.1.resolution": 0.5 } })), /must be 1/);
});

testInFolder("extends merges objects and replaces lists, relative to its file; a cycle is spelt out", async (at) => {
  mkdirSync(at("sub"));
  writeFileSync(at("sub/odd.json"), '{ "extends": "../tiny.json", "filters": { "families": ["odd"] } }');
  const { filters } = (await load(at, { extends: "sub/odd" })).resolved;
  assert.deepEqual([filters.scales, filters.families.map(({ id }) => id)], [3, ["odd"]]);

  writeFileSync(at("two-layer.json"), '{ "extends": "two-layer.json", "momentum": 0.125 }');
  assert.equal((await loadPipeline(at("two-layer.json"))).resolved.momentum, 0.125, "a file may extend its namesake");

  writeFileSync(at("other.json"), '{ "extends": "mine.json" }');
  assert.match(await refusal(load(at, { extends: "other.json" })), /cycle: .*mine.json → .*other.json → .*mine.json/);
  assert.match(await refusal(load(at, { extends: "mine.json" })), /cycle/);
  assert.match(
    await refusal(load(at, { extends: "one-layr" })),
    /mine.json: extends one-layr.*Did you mean "one-layer"/,
  );
});

Deno.test("set goes by id or by index, and iterations scales the schedule to an exact total", async () => {
  const set = { "stages.layer2-gram.weight": 0.25, "filters.families.odd.angles": 3, "schedule[0].noise": 0.5 };
  const { stages, filters, schedule } = (await loadPipeline(TINY, { set })).resolved;
  assert.deepEqual([stages[5].weight, filters.families[1].angles, schedule[0].noise], [0.25, 3, 0.5]);
  assert.match(await refusal(loadPipeline(TINY, { set: { "stages.layer2.weight": 1 } })), /Did you mean "layer2-gram"/);
  for (const iterations of [0, 1, 7, 1001]) {
    const { schedule } = (await loadPipeline("two-layer", { iterations })).resolved;
    assert.equal(schedule.reduce((sum, phase) => sum + phase.iterations, 0), iterations);
    assert.equal(schedule.at(-1).iterations > 0, iterations > 0);
  }
});

testInFolder("what is past a limit is refused, and the limit is given", async (at) => {
  assert.match(await refusal(load(at, "[".repeat(100_000))), /line 1, column 33: .* 32 deep/);
  assert.match(await refusal(load(at, " ".repeat(2 ** 20) + "{}")), /at most 1048576/);
  assert.match(await refusal(load(at, { stages: Array(200_000).fill("a") })), /more than 10000 values/);
  assert.match(
    await refusal(load(at, { ...TINY, schedule: Array(2).fill({ iterations: 600_000 }) })),
    /at most 1000000/,
  );
  assert.match(await refusal(load(at, { ...TINY, version: 2 })), /Upgrade Weft/);
  for (let i = 0; i < 40; i++) writeFileSync(at(`${i}.json`), `{ "extends": "${i + 1}.json" }`);
  assert.match(await refusal(loadPipeline(at("0.json"))), /more than 32 files deep/);
  const circle = {};
  circle.filters = circle;
  assert.match(await refusal(loadPipeline(circle)), /32 deep/);
});
