import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { csv } from "../../report/csv.ts";
import { differences } from "../../report/differences.ts";
import { historyCsv, summaryCsv } from "../../report/tables.ts";
import { run } from "./fixtures.ts";

Deno.test("CSV quotes text, disarms formulas and leaves numbers bare", () => {
  assert.equal(csv([['a,"b"\n', -1.5, 1e-9, undefined, NaN]]), '"a,""b""\n",-1.5,1e-9,,\r\n');
  for (const name of ["=1+1", "+1", "-1", "@SUM(A1)", "\tx", "\rx", " =1"]) {
    assert.equal(csv([[name]]), `"'${name}"\r\n`);
  }
});

Deno.test("any text comes back from one CSV field, and never as a formula", async () => {
  const text = fc.string({ unit: fc.constantFrom(...'=+-@\t\r\n",; aé') });
  await fc.assert(
    fc.property(text, (name) => {
      const read = /^"((?:[^"]|"")*)",7\r\n$/.exec(csv([[name, 7]]))![1].replaceAll('""', '"');
      return read.replace(/^'/, "") === name && !/^[=+\-@\t\r]/.test(read);
    }),
    { seed: 1 },
  );
});

Deno.test("the summary has a row for each run, failed ones too", () => {
  assert.deepEqual(
    summaryCsv([run(), { texture: "=t", pipeline: "p", seed: 2, resolved: {}, error: "No." }]).split("\r\n"),
    [
      '"texture","pipeline","seed","patches","spread","copy","seam","seconds","statistics","error",' +
      '"loss.first","loss.second","seconds.first","seconds.second"',
      '"noise","plain",1,0.5,0.04,0.1,1,2,1206,,0.01,0,0.5,1.25',
      `"'=t","p",2,,,,,,,"No.",,,,`,
      "",
    ],
  );
});

Deno.test("the history leaves a skipped stage empty and keeps a zero", () => {
  assert.equal(
    historyCsv(run().history!),
    '"iteration","phase","first","second"\r\n0,0,1,\r\n1,1,0.1,0.5\r\n2,1,0.01,0\r\n',
  );
});

Deno.test("differences match stages by id, and list only what differs", () => {
  const gram = { use: "gram", id: "gram", weight: 1 }, extra = { use: "extra", id: "extra", size: 3 };
  const base = { description: "a", filters: { scales: 4 }, stages: [gram], schedule: [{ iterations: 5 }] };
  assert.deepEqual(differences([base, { ...base, description: "b" }]), []);
  assert.deepEqual(differences([base, { ...base, stages: [extra, gram] }, { ...base, stages: [extra, gram] }]), [
    { path: "stages", values: ["gram", "extra, gram", "extra, gram"] },
  ]);
  const changed = {
    filters: { scales: 3 },
    stages: [extra, { ...gram, weight: 2 }],
    schedule: [{ iterations: 5, skip: ["gram"] }],
  };
  assert.deepEqual(differences([base, changed]), [
    { path: "filters.scales", values: ["4", "3"] },
    { path: "stages", values: ["gram", "extra, gram"] },
    { path: "stages.gram.weight", values: ["1", "2"] },
    { path: "schedule.0.skip", values: [undefined, '["gram"]'] },
  ]);
});
