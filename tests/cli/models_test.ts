import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { matchMaps } from "../../commands/model_maps.ts";
import { writeImage } from "../../mod.ts";
import { assertSameBytes, CLI, isMissing, small, succeeded, testInFolder, TINY, weft } from "./support.ts";

const RUN = ["--seed", "1", "--iterations", "2", "--threads", "1"];

/** Which flag each map gets. A flag is its text, after "!" if it is --normal-map. */
function matched(maps, ...texts) {
  const flags = texts.map((text) => {
    const [input, output] = text.replace("!", "").split(":");
    return { input, output, normal: text.startsWith("!"), text };
  });
  const notices = [];
  const found = matchMaps("m", maps, flags, (notice) => notices.push(notice)).map((flag) => flag?.text ?? "-");
  return found.join(" ") + (notices.length ? " told" : "");
}

Deno.test("a model's maps go to the flags by name and kind, and by order only with a notice", () => {
  const named = [{ name: "height" }, { name: "rough" }, { name: "normal", normal: true }];
  assert.equal(matched(named, "!normal.png:n.png"), "- - !normal.png:n.png");
  assert.equal(matched(named, "in/Rough.jpg:r.png", "height.png:h.png"), "height.png:h.png in/Rough.jpg:r.png -");
  assert.equal(matched(named, "new-rough.png"), "- new-rough.png -");
  assert.equal(matched(named, "a.png", "height.png", "!c.png"), "height.png a.png !c.png told");
  for (const wrong of ["metal.png:m.png", "!height.png:h.png"]) {
    assert.throws(() => matched(named, wrong), /no map for .* height, rough, normal \(normals\)/);
  }
  const version1 = [{}, {}, { normal: true }];
  assert.equal(matched(version1, "!normal.png:n.png"), "- - !normal.png:n.png");
  assert.equal(matched(version1, "b.png:x.png", "a.png:y.png"), "b.png:x.png a.png:y.png - told");
  assert.throws(() => matched([{}], "!n.png"), /no map for/);
});

testInFolder("with a model, a map's flag gives that map, and never replaces the user's own", async (at) => {
  await writeImage(at("normal.png"), await small("pebbles"));
  const maps = ["--map", at("grey.png"), "--normal-map", at("normal.png")];
  succeeded(await weft(at("colour.png"), "-p", at("tiny.json"), ...maps, ...RUN, "-o", at("direct.png")));
  succeeded(await weft("analyze", at("colour.png"), "-p", at("tiny.json"), ...maps, "-o", at("m")));
  const fromModel = (...words) => weft("--model", at("m"), ...RUN, "-o", at("out.png"), ...words);
  succeeded(await fromModel("--normal-map", `${at("normal.png")}:${at("new.png")}`));
  assertSameBytes(at, "new.png", "direct-normal.png");

  const own = readFileSync(at("grey.png"));
  for (const flag of [at("grey.png"), `${at("grey.png")}:${at("grey.png")}`]) {
    const { code, stderr } = await fromModel("--map", flag);
    assert.equal(code, 2);
    succeeded(await fromModel(.../as in (.*)\.\n/.exec(stderr)[1].split(" ")));
    assertSameBytes(at, "grey-new.png", "direct-grey.png");
  }
  assert.ok(own.equals(readFileSync(at("grey.png"))));
  succeeded(await fromModel("--map", at("grey-new.png")));
});

testInFolder("analyze tells of pooling, and of a name that is not a model's", async (at) => {
  const analyzed = async (...words) =>
    succeeded(await weft("analyze", at("grey.png"), "-p", at("tiny.json"), ...words)).stderr;
  assert.match(
    await analyzed(at("colour.png"), "-o", at("a.npy")),
    /2 pictures are pooled[^]*a\.npy is a safetensors file/,
  );
  assert.doesNotMatch(await analyzed("-o", at("a.safetensors")), /pooled|whatever its name/);
});

testInFolder("each frame of a morph repeats from its PNG, byte for byte", async (at) => {
  const references = [at("grey.png"), at("colour.png")];
  succeeded(await weft(...references, "-p", at("tiny.json"), ...RUN, "--morph", "3", "-o", at("frame.png")));
  for (const frame of ["frame-1.png", "frame-2.png", "frame-3.png"]) {
    succeeded(await weft(...references, "-p", at(frame), "-o", at("again.png")));
    assertSameBytes(at, "again.png", frame);
  }
});

/** Writes sent.png and sent.safetensors, whose plugin leaves the file "ran" when it is loaded in that folder. */
async function writeSent(at) {
  const stage = '{ name: "idle", description: "Rests.", reads: ["pixels"], writes: [], apply() {} }';
  writeFileSync(
    at("idle.js"),
    `if (Deno.cwd() === ${JSON.stringify(at())}) Deno.writeTextFileSync("ran", ""); export default ${stage};`,
  );
  writeFileSync(at("idle.json"), JSON.stringify({ ...TINY, plugins: ["./idle.js"], stages: ["idle", ...TINY.stages] }));
  succeeded(await weft(at("grey.png"), "-p", at("idle.json"), ...RUN, "-o", at("sent.png")));
  succeeded(await weft("analyze", at("grey.png"), "-p", at("idle.json"), "-o", at("sent.safetensors")));
}

testInFolder("with no terminal, the plugin of a PNG or a model runs, and --quiet does not hide that", async (at) => {
  await writeSent(at);
  writeFileSync(at("over.json"), '{ "extends": "sent.png" }');
  const sources = [
    ["--model", at("sent.safetensors")],
    ...["sent.png", "over.json"].map((name) => [at("grey.png"), "-p", at(name)]),
  ];
  for (const source of sources) {
    const run = (...words) => weft(...source, ...RUN, "-q", "-o", at("out.png"), ...words);
    assert.match(
      succeeded(await run()).stderr,
      /^Running the code of the plugin .*idle\.js, which .*sent\.\w+ names\.\n$/,
    );
    assert.equal(succeeded(await run("--plugin", at("idle.js"))).stderr, "");
  }
});

testInFolder("in a terminal, that plugin runs only after a yes, or if --plugin names it", async (at) => {
  await writeSent(at);
  async function answered(answer, more = "") {
    const command = `'${Deno.execPath()}' run -RW '${CLI}' --model sent.safetensors ${
      RUN.join(" ")
    } -q -o out.png ${more}`;
    const options = { args: ["-qec", command, "/dev/null"], cwd: at(), stdin: "piped", stdout: "piped" };
    const child = new Deno.Command("script", options).spawn();
    const input = child.stdin.getWriter();
    await input.write(new TextEncoder().encode(answer));
    const { code, stdout } = await child.output();
    await input.close().catch(() => {});
    return [code, new TextDecoder().decode(stdout).includes("Run it?"), existsSync(at("ran"))];
  }
  assert.deepEqual(await answered("\n"), [2, true, false]);
  assert.deepEqual(await answered("y\n"), [0, true, true]);
  assert.deepEqual(await answered("", "--plugin idle.js"), [0, false, true]);
}, { ignore: Deno.build.os !== "linux" || isMissing("script") });
