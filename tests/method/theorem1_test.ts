import assert from "node:assert/strict";
import { groupMaps } from "../../mod.ts";
import { relativeError } from "../helpers.ts";
import { inspectState, sample } from "./support.ts";

const SIDE = 64;
// A periodic picture cannot hold one step, so a slope, which no wavelet sees, takes it back down.
const SIGNALS = { Dirac: (x) => Number(x === 32), step: (x) => Number(x >= 32) - x / SIDE };

for (
  const [signal, family, tells] of [["Dirac", "even", true], ["Dirac", "odd", false], ["step", "even", false], [
    "step",
    "odd",
    true,
  ]]
) {
  Deno.test(`Theorem 1: the ${family} wavelet ${tells ? "tells" : "cannot tell"} a ${signal} from its negative`, async () => {
    await inspectState({ reference: await sample("cells", SIDE), filters: { scales: 3, decimate: false } }, (state) => {
      const [positive, negative] = [1, -1].map((sign) => {
        const picture = state.createMap({ channel: 0 }, state.pixels[0]);
        picture.write(Array.from({ length: SIDE * SIDE }, (_, at) => sign * SIGNALS[signal](at % SIDE)));
        const band = state.transform([picture]).bands.filter(({ label }) =>
          label.family === family && label.scale === 2 && label.angle === 0
        );
        return state.gram(groupMaps(band, "C"), { rectified: true }).C.values;
      });
      const difference = relativeError(positive, negative);
      assert.ok(tells ? difference > 0.1 : difference < 1e-4, `the Gram matrices differ by ${difference}`);
    });
  });
}
