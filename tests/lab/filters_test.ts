import assert from "node:assert/strict";
import { readImage } from "../../io/pictures.ts";
import { IMPORTS, type Lab, labTest } from "./support.ts";

/** How many pixels have the colour that marks missed frequencies. */
async function pinkIn(lab: Lab, name: string): Promise<number> {
  const [red, green] = (await readImage(lab.path(name))).planes;
  return red.filter((value, i) => value > 0.99 && green[i] < 0.15).length;
}

labTest("filters draws the paper's bank, whose bounds are the NumPy prototype's", async (lab) => {
  const { stdout } = await lab.weft(["filters", "--pipeline", "paper-two-layer"]);
  assert.match(stdout, /60 wavelets at 5 scales.*\nFrame bounds 0\.60 and 6\.9; coverage 100%/);
  assert.equal(await pinkIn(lab, "filters.png"), 0);
});

labTest("filters draws what a bank misses, then refuses it", async (lab) => {
  // Ideal filters that leave out the ring 1 ≤ |ω| < 2, which has the area 3π of the plane's 4π².
  await lab.write(
    "ring.ts",
    `${IMPORTS.replace("defineStage", "defineFamily")}
    export default defineFamily({ name: "ring", description: "Has a gap.", exact: true,
      wavelets: () => [{ re: (x, y) => 2 * Number(Math.hypot(x, y) >= 2) }],
      lowpass: () => (x, y) => Number(Math.hypot(x, y) < 1), highpass: () => () => 0 });`,
  );
  const bank = ["--plugin", "ring.ts", "--set", "filters.scales=1", "--set", 'filters.families=["ring"]'];
  const { stdout, stderr } = await lab.weft(
    ["filters", "-p", "paper-one-layer", ...bank, "--json", "-o", "gap.png"],
    2,
  );
  const { frame, bounds, coverage } = JSON.parse(stdout);
  assert.match(stderr, /no frame: they miss 24% of the frequencies/);
  assert.deepEqual([frame, bounds], [false, [0, 4]]);
  assert.ok(Math.abs(coverage - (1 - 3 / (4 * Math.PI))) < 0.002);
  assert.equal(await pinkIn(lab, "gap.png"), Math.round((1 - coverage) * 256 * 256));
});

labTest("filters refuses an output that it cannot write", async (lab) => {
  assert.match((await lab.weft(["filters", "-o", "bank.xyz"], 2)).stderr, /^bank\.xyz: /);
});
