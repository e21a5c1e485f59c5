import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { readImage } from "../../io/pictures.ts";
import { labTest } from "./support.ts";

const SCHEDULE = 'schedule=[{"resolution":0.5,"iterations":2,"skip":["layer2-gram"]},{"iterations":4}]';
const RUN = ["grey.png", "--seed", "7", "--threads", "1", "--set", SCHEDULE];

labTest("one run writes its records, which change nothing in its result", async (lab) => {
  const records = ["--snapshots", "0,1,6", "--animation", "run.gif", "--history", "loss.csv", "--report", "run.html"];
  const { loss } = JSON.parse((await lab.weft([...RUN, "-o", "out.png", "--json", ...records])).stdout);
  await lab.weft([...RUN, "-o", "plain.png", "--history", "loss.json"]);
  assert.deepEqual(await lab.read("out.png"), await lab.read("plain.png"));

  const snapshots = await Promise.all([0, 1, 6].map((i) => readImage(lab.path(`out-at-${i}.png`))));
  assert.deepEqual(snapshots.map(({ width }) => width), [32, 32, 32]);
  assert.equal(new Set(snapshots.map(({ planes }) => planes[0].join())).size, 3);

  const [header, ...rows] = (await lab.text("loss.csv")).trimEnd().split("\r\n").map((line) => line.split(","));
  const layer2 = rows.map((row) => row[header.indexOf('"layer2-gram"')]);
  assert.deepEqual(rows.map((row) => row.slice(0, 2).join()), ["0,0", "1,0", "2,0", "2,1", "3,1", "4,1", "5,1", "6,1"]);
  assert.deepEqual([layer2[0], Number(layer2.at(-1))], ["", loss["layer2-gram"]]);
  assert.deepEqual(JSON.parse(await lab.text("loss.json")).at(-1), { iteration: 6, phase: 1, loss });

  // Each frame has one graphic control block: the start, six iterations and the finished picture.
  const gif = new TextDecoder("latin1").decode(await lab.read("run.gif"));
  assert.equal(gif.split("!\xf9\x04").length - 1, 8);
  const first = (await readImage(lab.path("run.gif"))).planes[0];
  assert.ok(first.every((value, i) => Math.abs(value - snapshots[0].planes[0][i]) < 0.05));

  const page = await lab.text("run.html");
  for (const part of ["Scores", "Loss", "Time", "Statistics"]) assert.ok(page.includes(`<h2>${part}</h2>`), part);
  assert.equal(page.match(/<b>Iteration \d/g)?.length, 3);

  await lab.weft(["grey.png", "--pipeline", "out.png", "-o", "again.png"]);
  assert.deepEqual(await lab.read("again.png"), await lab.read("out.png"));
});

labTest("records that cannot be made are refused before the run", async (lab) => {
  const calls: [string[], RegExp][] = [
    [["--snapshots", "7"], /the run has 6/],
    [["--animation", "run.mp4"], /\.gif/],
    [["--report", "absent/run.html"], /folder does not exist/],
    [["--history", "grey.png"], /would replace the input/],
    [["--report", "same", "--history", "same"], /two outputs/],
    [["--report", "run.html", "--count", "2"], /of one run/],
  ];
  for (const [words, message] of calls) {
    assert.match((await lab.weft([...RUN, "-o", "out.png", ...words], 2)).stderr, message);
  }
  assert.ok(!existsSync(lab.path("out.png")));
});
