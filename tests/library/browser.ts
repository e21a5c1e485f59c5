import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";

export const CHROMIUM = (Deno.env.get("PATH") ?? "").split(delimiter).map((folder) => join(folder, "chromium")).find(
  existsSync,
);

/** The flags that give Chromium a WebGPU adapter that runs on the processor. */
export const SWIFTSHADER = ["--enable-unsafe-webgpu", "--use-webgpu-adapter=swiftshader", "--enable-features=Vulkan"];

const TYPES = { ts: "application/typescript", js: "text/javascript", json: "application/json", html: "text/html" };

/** Serves a folder on loopback, isolated so that a page may share memory. */
export async function serving(folder, work) {
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    const path = join(folder, new URL(url).pathname);
    if (!existsSync(path)) return new Response(null, { status: 404 });
    const headers = {
      "Content-Type": TYPES[path.split(".").at(-1)] ?? "application/octet-stream",
      "Cross-Origin-Opener-Policy": "same-origin",
      "Cross-Origin-Embedder-Policy": "require-corp",
    };
    return new Response(readFileSync(path), { headers });
  });
  try {
    return await work(`127.0.0.1:${server.addr.port}`);
  } finally {
    await server.shutdown();
  }
}

/** Opens a folder's index.html in Chromium, and gives the page to `work`. */
export async function inChromium(folder, work, gpuFlags = ["--disable-gpu"]) {
  const { chromium } = await import("npm:playwright-core@1.64.1");
  const args = [...gpuFlags, "--disable-quic", "--disable-background-networking"];
  const browser = await chromium.launch({ executablePath: CHROMIUM, args });
  return await serving(folder, async (host) => {
    try {
      const page = await browser.newPage();
      await page.goto(`http://${host}/index.html`);
      return await work(page);
    } finally {
      await browser.close();
    }
  });
}
