import assert from "node:assert/strict";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { request } from "node:http";
import { text } from "node:stream/consumers";
import { CLI, startDeno, startWeft, testInFolder } from "../cli/support.ts";
import { ROOT } from "../helpers.ts";
import { startServer, STUDIO } from "./support.ts";

/** Sends a path and a name for the host just as they are, which `fetch` would not. */
async function ask(address, path, options = {}) {
  const { hostname, port } = new URL(address);
  const [response] = await once(request({ hostname, port, path, agent: false, ...options }).end(), "response");
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

Deno.test("without leave to listen, the studio says which permission to add", async () => {
  const { code, stderr } = await startWeft(ROOT, "studio", "--port", "0").ended;
  assert.equal(code, 2);
  assert.match(stderr, /Add --allow-net=127\.0\.0\.1 after -RW/);
});

Deno.test("the server gives the page's own files, on loopback, and nothing else", async () => {
  await using server = await startServer(STUDIO);
  const { address } = server;
  const { hostname, port } = new URL(address);
  assert.equal(hostname, "127.0.0.1");
  const { status, headers, body } = await ask(address, "/?any");
  assert.equal(status, 200);
  assert.match(body, /<title>Weft studio/);
  assert.equal(headers["cross-origin-embedder-policy"], "require-corp");
  assert.equal((await ask(address, "/kernels.wasm", { method: "HEAD" })).headers["content-type"], "application/wasm");

  for (const path of ["/deno.json", "/../deno.json", "/%2e%2e/deno.json", "/main.tsx", "//", "/%", "/constructor"]) {
    assert.equal((await ask(address, path)).status, 404, path);
  }
  assert.equal((await ask(address, "/", { method: "POST" })).status, 405);
  assert.equal((await ask(address, "/", { headers: { host: `localhost:${port}` } })).status, 200);
  assert.equal((await ask(address, "/", { headers: { host: "localhost.test" } })).status, 403);

  const second = await startDeno(ROOT, ["run", "-RW", "--allow-net=127.0.0.1", CLI, "studio", "--port", port]).ended;
  assert.equal(second.code, 2);
  assert.match(second.stderr, /is in use.*another --port/);
});

testInFolder("from another folder a clone serves Preact's JSX, and in a Node project says what to add", async (at) => {
  await using server = await startServer(STUDIO, at());
  const { status, body } = await ask(server.address, "/main.js");
  assert.equal(status, 200);
  assert.doesNotMatch(body, /React\.createElement/);

  writeFileSync(at("package.json"), "{}");
  const { code, stderr } = await startDeno(at(), STUDIO.slice(1)).ended;
  assert.equal(code, 2);
  assert.match(stderr, /add --config .*deno\.json'? after -RW/);
});
