import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { ROOT } from "../helpers.ts";

/** Each folder may import its own files and those of the rows below it. */
const LAYERS = [
  ["commands"],
  ["io"],
  ["core.ts"],
  ["report"],
  ["library"],
  ["stages", "filters"],
  ["engine"],
  ["image"],
  ["kernels"],
  ["errors.ts"],
];

const folderOf = (file) => file.split("/")[0];
const rowOf = (file) => LAYERS.findIndex((row) => row.includes(folderOf(file)));

/** The TypeScript files that a file imports, types and dynamic imports included. */
function importsOf(file) {
  const code = readFileSync(ROOT + file, "utf8").replace(/^\s*(\/\/|\/?\*).*$/gm, "");
  return [...code.matchAll(/(?:from |import ?\(?)"(\.[^"]+\.ts)"/g)]
    .map(([, path]) => posix.join(posix.dirname(file), path));
}

function readGraph() {
  const folders = LAYERS.flat().filter((name) => !name.endsWith(".ts"));
  const files = folders.flatMap((folder) =>
    readdirSync(ROOT + folder, { recursive: true }).map((name) => `${folder}/${name.replaceAll("\\", "/")}`)
  );
  return new Map(
    [...files, ...LAYERS.flat()].filter((file) => file.endsWith(".ts")).map((file) => [file, importsOf(file)]),
  );
}

function circlesIn(graph) {
  const circles = [];
  const done = new Set();
  const visit = (file, path) => {
    if (path.includes(file)) return circles.push([...path.slice(path.indexOf(file)), file].join(" → "));
    if (done.has(file)) return;
    for (const next of graph.get(file) ?? []) visit(next, [...path, file]);
    done.add(file);
  };
  for (const file of graph.keys()) visit(file, []);
  return circles;
}

/** The imports that leave their folder and fail a test. */
function strays(graph, allowed) {
  return [...graph].flatMap(([file, imports]) =>
    imports.filter((other) => folderOf(other) !== folderOf(file) && !allowed(file, other))
      .map((other) => `${file} → ${other}`)
  );
}

const goesDown = (file, other) => rowOf(other) > rowOf(file);
const GRAPH = readGraph();

Deno.test("the checks of imports find what they look for", () => {
  const graph = new Map([["engine/a.ts", ["image/b.ts"]], ["image/b.ts", ["engine/a.ts", "mod.ts"]]]);
  assert.deepEqual(circlesIn(graph), ["engine/a.ts → image/b.ts → engine/a.ts"]);
  assert.deepEqual(strays(graph, goesDown), ["image/b.ts → engine/a.ts", "image/b.ts → mod.ts"]);
  assert.ok(GRAPH.get("engine/plugin.ts").includes("engine/state/state.ts"), "an import of a type");
  assert.ok(GRAPH.get("kernels/mod.ts").includes("kernels/js/mod.ts"), "a dynamic import");
});

Deno.test("no imports form a circle", () => assert.deepEqual(circlesIn(GRAPH), []));

Deno.test("imports between folders go one way", () => assert.deepEqual(strays(GRAPH, goesDown), []));

Deno.test("built-in stages and families import nothing that a user's plugin lacks", async () => {
  const allowed = (file, other) => !/^(stages|filters)\//.test(file) || other === "engine/plugin_api.ts";
  assert.deepEqual(strays(GRAPH, allowed), []);
  const offered = await import("../../core.ts");
  for (const [name, value] of Object.entries(await import("../../engine/plugin_api.ts"))) {
    assert.equal(offered[name], value, name);
  }
});
