import assert from "node:assert/strict";
import { latexTable } from "../../report/latex.ts";
import { standingsOf } from "../../report/standings.ts";
import { standingsTable } from "../../report/standings_table.ts";
import { run } from "./fixtures.ts";

/** Runs of one pipeline, from a list of `patches` by seed for each texture. An undefined one has failed. */
function runsOf(pipeline, ...textures) {
  return textures.flatMap((values, texture) =>
    values.map((patches, seed) => {
      const scores = patches === undefined ? undefined : { patches, spread: 0.04, copy: 0.1, seam: 1 };
      return run({ pipeline, texture: `t${texture}`, seed, scores });
    })
  );
}

const patchesOf = (...runs) => standingsOf(runs.flat()).map(({ scores }) => scores.patches);
const winners = (...runs) => patchesOf(...runs).map(({ wins }) => wins);

Deno.test("a paired difference has the interval of Student's sleep data", () => {
  // R's t.test(paired = TRUE) gives 1.58, from 0.7001142 to 2.4598858.
  const first = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0];
  const second = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4];
  const [a, { difference }] = patchesOf(runsOf("a", first), runsOf("b", second).reverse());
  assert.ok(Math.abs(difference.mean - 1.58) < 1e-9 && Math.abs(difference.margin - 0.8798858) < 1e-4);
  assert.ok(Math.abs(a.deviation - 1.7890097) < 1e-6);
  assert.deepEqual([a.difference, difference.pairs], [undefined, 10]);
});

Deno.test("the deviation is between seeds, not between textures", () => {
  assert.equal(patchesOf(runsOf("a", [1, 2, 3], [101, 102, 103]))[0].deviation, 1);
  assert.equal(patchesOf(runsOf("a", [1], [101]))[0].deviation, undefined);
});

Deno.test("a winner is marked only beyond the deviations and the margins", () => {
  const noisy = runsOf("a", [0.691, 0.706, 0.721]);
  assert.deepEqual(winners(noisy, runsOf("b", [0.719, 0.689, 0.704])), [false, false]);
  assert.deepEqual(winners(noisy, runsOf("steadily but slightly lower", [0.689, 0.704, 0.719])), [false, false]);
  assert.deepEqual(winners(runsOf("a", [0.9]), runsOf("one run", [0.1])), [false, false]);
  const clear = runsOf("clear", [0.6, 0.61, 0.63]);
  assert.deepEqual(winners(noisy, clear), [false, true]);
  assert.deepEqual(winners(noisy, clear, runsOf("as good", [0.61, 0.6, 0.64])), [false, false, false]);
  assert.deepEqual(winners(noisy, runsOf("failed once", [0.1, 0.115, undefined])), [false, false]);
  assert.deepEqual(winners(runsOf("a", [0.5], [0.7], [0.9]), runsOf("b", [0.45], [0.66], [0.85])), [false, true]);
});

Deno.test("the LaTeX table has a row for each pipeline, whose name stays text", () => {
  const name = "[a]_&%\\input{x}\n$#";
  const latex = latexTable(standingsTable(standingsOf([...runsOf(name, [0.7, 0.72]), ...runsOf("b", [0.5, 0.52])])));
  const rows = latex.split("\n").filter((line) => line.endsWith(" \\\\")).map((line) => line.split(" & "));
  assert.deepEqual(rows.map(({ length }) => length), [9, 9, 9]);
  assert.equal(rows[1][0], "{[}a]\\_\\&\\%\\textbackslash{}input\\{x\\} \\$\\#");
  assert.deepEqual([rows[2][2], rows[2][6]], ["\\textbf{0.510 $\\pm$ 0.014}", "$-$0.200 $\\pm$ 0.000"]);
  assert.match(latex, /^(% .*\n)+\\begin\{tabular\}/);
});
