import assert from "node:assert/strict";
import { linkSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { resize } from "../../image/resize.ts";
import { writeImage } from "../../mod.ts";
import { noShared, SHARED } from "../helpers.ts";
import { small, startWeft, succeeded, testInFolder, TINY, weft } from "./support.ts";

/** Exit 2 with one line that has all of `parts`, no synthesis, and no file made. */
async function assertRefused(at, words, ...parts) {
  const before = readdirSync(at()), { code, stdout, stderr } = await weft(...words);
  assert.equal(code, 2, `${words.join(" ")}: ${stderr}`);
  assert.equal(stdout, "");
  assert.match(stderr, /^[^\n]+[.?]\n$/);
  for (const part of parts) assert.ok(stderr.includes(part), `"${part}" is not in: ${stderr}`);
  assert.deepEqual(readdirSync(at()), before);
  return stderr;
}

const job = (at, ...more) => [at("colour.png"), "-p", at("tiny.json"), "-o", at("out.png"), ...more];

testInFolder("each file of shared/formats/broken is refused by name", async (at) => {
  const folder = `${SHARED}formats/broken/`;
  for (const name of readdirSync(folder)) await assertRefused(at, [folder + name, "-o", at("out.png")], name);
}, { ignore: noShared });

testInFolder(
  "a missing file, a folder and a file of the wrong kind are refused wherever they are named",
  async (at) => {
    writeFileSync(at("notes.txt"), "Dear reader,");
    for (const path of [at("missing.png"), at(), at("notes.txt")]) {
      for (const command of [[], ["prepare"], ["analyze"]]) {
        await assertRefused(at, [...command, path, "-o", at("out.png")], path);
      }
      for (const flag of ["--pipeline", "--start", "--mask", "--map", "--resume"]) {
        await assertRefused(at, job(at, flag, path), path);
      }
      await assertRefused(at, ["--model", path, "-o", at("out.png")], path);
      await assertRefused(at, ["check", path], path);
    }
    await writeImage(at("thin.png"), resize(await small(), { width: 32, height: 15 }));
    await assertRefused(at, [at("thin.png"), "-o", at("out.png")], "thin.png", "16×16");
  },
);

testInFolder("an output that cannot be written, or that is an input under any name, is refused", async (at) => {
  symlinkSync(at("colour.png"), at("soft.png"));
  linkSync(at("colour.png"), at("hard.png"));
  for (const name of ["colour.png", "soft.png", "hard.png"]) {
    await assertRefused(at, job(at, "-o", at(name)), name, "replace the input");
    await assertRefused(at, ["prepare", at("colour.png"), "-o", at(name)], name, "replace the input");
  }
  for (const flag of ["--checkpoint", "--history", "--report"]) {
    await assertRefused(at, job(at, flag, at("tiny.json")), "replace the input");
    await assertRefused(at, job(at, flag, at("out.png")), "two outputs");
    await assertRefused(at, job(at, flag, at("no/such.file")), "does not exist");
  }
  await assertRefused(at, job(at, "--count", "2", "--checkpoint", at("out-2.png")), "two outputs");
  await assertRefused(at, job(at, "-o", at("no/out.png")), "no/out.png", "does not exist");
  await assertRefused(at, job(at, "-o", at("out.heic")), "out.heic", ".png");
  await assertRefused(at, job(at, "-o", at("out.pgm")), "out.pgm", "only grey");
});

testInFolder("a flag's bad value is refused with what is wanted", async (at) => {
  const cases = [
    ["--seed -1", "from 0 up"],
    ["--seed 1.5", "whole number"],
    ["--seed 9007199254740991 --count 2", "lower seed"],
    ["--size big", "512x256"],
    ["--size 8", "at least 16×16"],
    ["--threads 0", "from 1 to 64"],
    ["--backend gpu", "wasm or js"],
    ["--iterations 1000001", "1000000"],
    ["--count 10001", "10000"],
    ["--reference-size 4", '"full"'],
    ["--set momentum", "filters.scales=4"],
    ["--set momentum=0,5", "decimal point"],
    ["--sed 1", "Unknown option '--sed'. Did you mean"],
    ["--seed", "argument missing"],
    ["--snapshots 13", "the run has 12"],
  ];
  for (const [words, part] of cases) await assertRefused(at, job(at, ...words.split(" ")), part);
  await assertRefused(at, ["analyse", at("grey.png")], 'Did you mean "analyze"?');
  await assertRefused(at, ["prepare"], "picture", "--help");
});

testInFolder("masks, mixes, maps and models that do not go together are refused", async (at) => {
  await writeImage(at("other.png"), resize(await small(), { width: 20, height: 24 }));
  const cases = [
    [["--mask", at("other.png")], "other.png"],
    [["--mask", "alpha"], "colour.png"],
    [["--invert-mask"], "no mask"],
    [["--extend"], "larger"],
    [["--tile", "--size", "64"], "--extend"],
    [["--tile", "--start", at("grey.png")], "its own start"],
    [["--weights", "1,2"], "2 weights for 1 reference"],
    [[at("grey.png"), "--weights", "0,0"], "above 0"],
    [["--morph", "3"], "two or more"],
    [["--map", at("other.png")], "20×24"],
    [["--normal-map", at("grey.png")], "no normals"],
    [["--model", at("grey.png")], "cannot go with it"],
    [["--count", "2", "--report", at("a.html")], "one run"],
  ];
  for (const [words, part] of cases) await assertRefused(at, job(at, ...words), part);
});

testInFolder("a size past memory or past the format is refused before analysis, with one that would do", async (at) => {
  // This stage fails on the real reference, which is 32×32, and so shows how far the command got.
  writeFileSync(
    at("alarm.js"),
    `export default { name: "alarm", description: "Fails.", reads: ["pixels"], writes: [], measure(state) {
      if (state.pixels[0].width <= 32) throw new Error("analysis began");
      return {};
    } };`,
  );
  writeFileSync(
    at("tiny.json"),
    JSON.stringify({ ...TINY, plugins: ["./alarm.js"], stages: ["alarm", ...TINY.stages] }),
  );
  for (const size of ["8000", "60000x30000", "64x999999999"]) {
    const message = await assertRefused(at, job(at, "-q", "--size", size), "does not fit in memory");
    const [, fitting] = /--size (\d+x\d+)/.exec(message);
    assert.match((await weft(...job(at, "--size", fitting))).stderr, /analysis began/, fitting);
  }
  await assertRefused(at, job(at, "-q", "--extend", "--size", "60000"), "does not fit in memory");
  await assertRefused(at, job(at, "-q", "--size", "20000x16", "-o", at("out.webp")), "out.webp", "16383");
});

testInFolder("a refusal reaches the shell as exit 2 and one line, whatever the file's name", async (at) => {
  const { code, stderr } = await startWeft(at(), "a\x1b[2Jb.png").ended;
  assert.deepEqual([code, stderr], [2, "a\\u{1b}[2Jb.png: there is no such file. Check the name and the folder.\n"]);
});

testInFolder("a write that runs out of room leaves the old file whole, and nothing beside it", async (at) => {
  succeeded(await weft(...job(at)));
  const before = readdirSync(at()), old = readFileSync(at("out.png"));
  // A limit on file size fails a write part of the way through, as a full disk does.
  const script = 'trap "" XFSZ; ulimit -f 2; exec "$@"', cli = new URL("../../cli.ts", import.meta.url).href;
  const args = ["-c", script, "sh", Deno.execPath(), "run", "--no-code-cache", "-RW", cli, ...job(at, "--size", "64")];
  const { code, stderr } = await new Deno.Command("sh", { args, cwd: at() }).output();
  assert.match(new TextDecoder().decode(stderr), /out\.png: .* it was not written/);
  assert.equal(code, 2);
  assert.deepEqual(readdirSync(at()), before);
  assert.ok(old.equals(readFileSync(at("out.png"))));
}, { ignore: Deno.build.os === "windows" });

testInFolder("a model that does not suit its own pipeline is refused by name", async (at) => {
  succeeded(await weft("analyze", at("grey.png"), "-p", at("tiny.json"), "-o", at("model")));
  writeFileSync(at("model"), readFileSync(at("model"), "latin1").replace('angles\\":2', 'angles\\":3'), "latin1");
  await assertRefused(
    at,
    ["--model", at("model"), "-o", at("out.png"), "-q", "--ignore-checksum"],
    at("model"),
    "Analyze the reference again",
  );
});
