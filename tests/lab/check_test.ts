import assert from "node:assert/strict";
import { labTest } from "./support.ts";

const BASE = {
  filters: { scales: 2, families: [{ use: "odd", angles: 2 }] },
  stages: ["marginal-match", "wavelet-transform", "lowpass", { use: "layer1-gram", weight: 0.7 }, "frame-inverse"],
  momentum: 0.5,
};

/** The lines of `check`, with single spaces. */
async function linesOf(lab, ...words) {
  return (await lab.weft(["check", ...words])).stdout.trim().split("\n").map((line) => line.trim().replace(/ +/g, " "));
}

labTest(
  "check shows the options that are not defaults, and what a pipeline changes in the one it extends",
  async (lab) => {
    await lab.write("base.json", JSON.stringify(BASE));
    const own = await linesOf(lab, "base.json");
    for (const line of ["odd angles=2", "marginal-match", "layer1-gram weight=0.7", "momentum=0.5"]) {
      assert.ok(own.includes(line), `${line} is not in ${own}`);
    }
    const changes = async (pipeline, ...flags) => {
      await lab.write("mine.json", JSON.stringify({ extends: "base.json", ...pipeline }));
      return (await linesOf(lab, "mine.json", ...flags)).slice(own.length - 1).join("\n").replace(/^[^]*?(?=It )/, "");
    };
    const retyped = ["marginal-match", "wavelet-transform", "highpass", "layer1-gram", "frame-inverse"];
    assert.equal(
      await changes({ stages: retyped }),
      "It differs from base.json in:\nstages without lowpass\nstages with highpass\nstages.layer1-gram.weight 0.7 → 1.3",
    );
    assert.equal(
      await changes({ edit: [{ move: "lowpass", after: "layer1-gram" }] }),
      "It differs from base.json in:\nstages in the order marginal-match, wavelet-transform, layer1-gram, lowpass, frame-inverse",
    );
    assert.equal(await changes({}), "It runs just as base.json does.");
    assert.match(await changes({}, "--set", "momentum=0"), /It differs from mine\.json in:\nmomentum 0\.5 → 0$/);
  },
);
