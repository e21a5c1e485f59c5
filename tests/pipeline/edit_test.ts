import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { InputError, loadPipeline } from "../../mod.ts";
import { shippedNames } from "../../library/shipped.ts";

const base = (await loadPipeline("two-layer")).resolved;
const edited = async (edit, more = {}) => (await loadPipeline({ extends: "two-layer", edit, ...more })).resolved;
const idsOf = ({ stages }) => stages.map(({ id }) => id);
const byId = ({ stages }) => Object.fromEntries(stages.map((stage) => [stage.id, stage]));

Deno.test("an edit removes, inserts and moves, and every other stage keeps its options", async () => {
  const stages = [
    "marginal-match",
    "wavelet-transform",
    "lowpass",
    { use: "layer1-gram", weight: 0.7 },
    "frame-inverse",
  ];
  const pipeline = await edited([
    { remove: "lowpass" },
    { insert: { use: "highpass", weight: 0.5 }, after: "layer1-gram" },
    { insert: "spectrum-match", before: "marginal-match" },
    { move: "marginal-match", after: "frame-inverse" },
    { move: "highpass", before: "layer1-gram" },
  ], { stages, set: { "stages.spectrum-match.weight": 0.2 } });
  assert.deepEqual(pipeline.stages.map(({ id, weight }) => [id, weight]), [
    ["spectrum-match", 0.2],
    ["wavelet-transform", undefined],
    ["highpass", 0.5],
    ["layer1-gram", 0.7],
    ["frame-inverse", undefined],
    ["marginal-match", undefined],
  ]);
  assert.ok(!("edit" in pipeline));
});

Deno.test("a removed stage leaves skip and finish, whether a file or a call removes it", async () => {
  const edit = [{ remove: "layer2-gram" }, { remove: "histogram-match" }];
  const byFile = await edited(edit);
  assert.doesNotMatch(JSON.stringify(byFile), /layer2-gram|histogram-match/);
  assert.deepEqual({ ...(await loadPipeline("two-layer", { set: { edit } })).resolved, description: "" }, byFile);
  assert.deepEqual((await loadPipeline({ ...base, description: "", edit })).resolved, byFile);
});

Deno.test("ids stay with their stages under any edits", async () => {
  const stages = [1, 2, 3].map((rounds) => ({ use: "marginal-match", rounds }));
  const step = fc.tuple(fc.constantFrom("remove", "insert", "move"), fc.nat(), fc.nat(), fc.boolean());
  await fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 6 }), async (steps) => {
      let expected = [["marginal-match", 1], ["marginal-match#2", 2], ["marginal-match#3", 3]];
      const edit = [];
      for (const [n, [action, which, where, isAfter]] of steps.entries()) {
        if (action !== "insert" && expected.length === 1) continue;
        const stage = action === "insert" ? [`new${n}`, 10 + n] : expected[which % expected.length];
        expected = expected.filter((other) => other !== stage);
        if (action === "remove") {
          edit.push({ remove: stage[0] });
          continue;
        }
        const at = where % expected.length;
        const what = action === "move" ? stage[0] : { use: "marginal-match", id: stage[0], rounds: stage[1] };
        edit.push({ [action]: what, [isAfter ? "after" : "before"]: expected[at][0] });
        expected.splice(at + Number(isAfter), 0, stage);
      }
      const { resolved } = await loadPipeline({ stages, edit });
      assert.deepEqual(resolved.stages.map(({ id, rounds }) => [id, rounds]), expected);
    }),
    { seed: 1, numRuns: 60 },
  );
  const second = await edited([{ insert: "marginal-match", before: idsOf(base)[0] }]);
  assert.deepEqual(idsOf(second), ["marginal-match#2", ...idsOf(base)]);
});

Deno.test("a bad edit is refused with its place and a cure", async () => {
  for (
    const [edit, message] of [
      [{ remove: "lowpass" }, /edit is .* must be a list/],
      [[{ remove: "lowpas" }], /edit\[0\]\.remove names "lowpas".*Did you mean "lowpass"/],
      [[{ remove: "lowpass" }, { move: "highpass", after: "lowpass" }], /edit\[1\]\.after names "lowpass"/],
      [[{ remve: "lowpass" }], /edit\[0\]\.remve is an unknown key. Did you mean "remove"/],
      [[{}], /must do one thing/],
      [[{ remove: "lowpass", move: "highpass" }], /must do one thing/],
      [[{ remove: "lowpass", after: "highpass" }], /needs no place/],
      [[{ insert: "lowpass" }], /either "after" or "before"/],
      [[{ move: "lowpass", after: "highpass", before: "highpass" }], /either "after" or "before"/],
      [[{ move: "lowpass", after: "lowpass" }], /next to itself/],
      [[{ insert: "lowpas", after: "lowpass" }], /unknown stage/],
      [[{ insert: 3, after: "lowpass" }], /must be the name of a stage/],
      [[{ insert: { use: "highpass", id: "lowpass" }, after: "lowpass" }], /id "lowpass" of an earlier one/],
      [[{ remove: "wavelet-transform" }], /no earlier stage makes/],
    ]
  ) {
    await assert.rejects(
      edited(edit),
      (error) => error instanceof InputError && message.test(error.message),
      `${message}`,
    );
  }
  await assert.rejects(loadPipeline({ edit: [{ remove: "a" }] }), /Add "extends"/);
  await assert.rejects(loadPipeline("two-layer", { set: { "edit.0.remove": "lowpass" } }), /Set edit itself/);
});

Deno.test("the shipped ablations of stages change one thing each", async () => {
  const names = shippedNames().filter((name) => /^ablations\/(drop|order)-/.test(name));
  assert.ok(names.length >= 8);
  for (const name of names) {
    const { resolved } = await loadPipeline(name);
    const dropped = name.split("/drop-")[1];
    const { [dropped]: _dropped, ...kept } = byId(base);
    assert.deepEqual(byId(resolved), kept, name);
    assert.notDeepEqual(idsOf(resolved), idsOf(base), name);
    assert.deepEqual(resolved.filters, base.filters);
  }
});
