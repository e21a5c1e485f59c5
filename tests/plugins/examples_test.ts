/** The examples as their user meets them: copied to a folder outside the project, and run through the command line. */
import assert from "node:assert/strict";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ROOT } from "../helpers.ts";

type Weft = (line: string, exitCode?: number) => Promise<{ stdout: string; stderr: string }>;

const QUICK = "--reference-size 48 --iterations 12 --threads 1 --seed 1";

function testOutside(name: string, test: (weft: Weft, at: (name: string) => string) => Promise<void>): void {
  Deno.test(name, async () => {
    const cwd = mkdtempSync(join(tmpdir(), "weft-plugins-"));
    const weft: Weft = async (line, exitCode = 0) => {
      const args = ["run", "-RW", join(ROOT, "cli.ts"), ...line.split(" ")];
      const output = await new Deno.Command(Deno.execPath(), { args, cwd }).output();
      const [stdout, stderr] = [output.stdout, output.stderr].map((bytes) => new TextDecoder().decode(bytes));
      assert.equal(output.code, exitCode, stderr);
      return { stdout, stderr };
    };
    try {
      cpSync(join(ROOT, "examples"), cwd, { recursive: true });
      cpSync(join(ROOT, "samples/pebbles.png"), join(cwd, "in.png"));
      await test(weft, (name) => join(cwd, name));
    } finally {
      rmSync(cwd, { recursive: true });
    }
  });
}

testOutside("list and check know a plugin and its options", async (weft) => {
  const { stdout, stderr } = await weft("list -p gradient-energy.json --plugin log_gabor.ts");
  assert.match(stdout, /gradient-energy: Matches how much.*\n +lag = 1 +The length of a step/);
  assert.match(stdout, /log-gabor: Directional/);
  assert.match(stderr, /Running the code of the plugin .*gradient_energy\.ts/);
  assert.match((await weft("check log-gabor.json")).stdout, /is valid\.\nFilters, at 5 scales:\n +log-gabor +angles=6/);
  const wrong = await weft("check gradient-energy.json --set stages.gradient-energy.lag=9 --set stages.1.lags=1", 2);
  assert.match(wrong.stderr, /stages\[1\]\.lag is 9, but must be at most 8/);
  assert.match(wrong.stderr, /stages\[1\]\.lags is an unknown key\. Did you mean "lag"\?/);
});

testOutside("a plugin's stage has a loss, which it lowers, and its result repeats itself", async (weft, at) => {
  const lossOf = async (line: string): Promise<number> =>
    JSON.parse((await weft(`in.png ${QUICK} --json ${line}`)).stdout).loss["gradient-energy"];
  const alone =
    '-p gradient-energy.json --set stages=["gradient-energy"] --set finish=[] --set schedule=[{"iterations":1}]';
  assert.ok(await lossOf(`${alone} -o moved.png`) < await lossOf(`${alone} --iterations 0 -o noise.png`) / 2);
  assert.ok(await lossOf("-p gradient-energy.json -o first.png") < 0.5);
  await weft("in.png --pipeline first.png --reference-size 48 --threads 2 -o again.png");
  assert.deepEqual(readFileSync(at("again.png")), readFileSync(at("first.png")));
});

testOutside("a model of plugins' statistics gives what the reference gives", async (weft, at) => {
  const both = { extends: "gradient-energy.json", plugins: ["./log_gabor.ts"], filters: { families: ["log-gabor"] } };
  writeFileSync(at("both.json"), JSON.stringify(both));
  await weft("analyze in.png -p both.json --reference-size 48 --threads 1 -o in.model");
  const direct = await weft(`in.png -p both.json ${QUICK} --json -o direct.png`);
  const saved = await weft("--model in.model --iterations 12 --threads 1 --seed 1 --json -o saved.png");
  assert.ok(JSON.parse(saved.stdout).loss["gradient-energy"] > 0);
  assert.deepEqual(JSON.parse(saved.stdout).loss, JSON.parse(direct.stdout).loss);
});

testOutside("a remote plugin is refused before anything is fetched", async (weft, at) => {
  let requests = 0;
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen: () => {} },
    () => new Response(`${++requests}`),
  );
  const plugins = [`http://127.0.0.1:${server.addr.port}/stage.ts`];
  writeFileSync(at("remote.json"), JSON.stringify({ extends: "one-layer", plugins }));
  assert.match((await weft("check remote.json", 2)).stderr, /is not a local file.*--allow-remote-plugins/);
  assert.equal(requests, 0);
});

Deno.test("docs/plugins.md shows the examples as they are", () => {
  const page = readFileSync(join(ROOT, "docs/plugins.md"), "utf8");
  for (const name of ["gradient_energy.ts", "log_gabor.ts"]) {
    assert.ok(page.includes(readFileSync(join(ROOT, "examples", name), "utf8")), name);
  }
});
