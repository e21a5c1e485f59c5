/** Serves some files from memory, and nothing else: no request ever names a path on the disk. */
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname } from "node:path";
import { InputError } from "../../errors.ts";
import type { PageFiles } from "./page_files.ts";

const MEDIA_TYPES: Readonly<Record<string, string>> = {
  ".css": "text/css; charset=utf-8",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".json": "application/json",
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

const HEADERS = {
  // These two isolate the page, which a browser demands before threads may share memory.
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
  "Content-Security-Policy": "frame-ancestors 'none'",
  "X-Content-Type-Options": "nosniff",
  "Cache-Control": "no-cache",
};

/** Another site can point its own name at loopback, but a browser then sends that name. A tunnel may change the port. */
const OWN_HOST = /^(127\.0\.0\.1|localhost)(:\d+)?$/i;

function refuse(response: ServerResponse, status: number, reason: string): void {
  response.writeHead(status, { ...HEADERS, "Content-Type": "text/plain; charset=utf-8", Allow: "GET, HEAD" });
  response.end(`${reason}\n`);
}

function answer(files: PageFiles, { headers, method, url = "/" }: IncomingMessage, response: ServerResponse): void {
  if (!OWN_HOST.test(headers.host ?? "")) return refuse(response, 403, "Open the studio at 127.0.0.1 or localhost.");
  if (method !== "GET" && method !== "HEAD") return refuse(response, 405, "The studio's files can only be read.");
  const [path] = url.split("?");
  const name = path.slice(1) || "index.html";
  const bytes = files.get(name);
  if (!bytes) return refuse(response, 404, "The studio has no such file.");
  const type = MEDIA_TYPES[extname(name)] ?? "application/octet-stream";
  response.writeHead(200, { ...HEADERS, "Content-Type": type, "Content-Length": bytes.length });
  response.end(method === "GET" ? bytes : undefined);
}

/** Starts a server that runs until the process ends, and gives its address. */
export async function serve(files: PageFiles, host: string, port: number): Promise<string> {
  const server = createServer((request, response) => answer(files, request, response));
  try {
    await once(server.listen(port, host), "listening");
  } catch (thrown) {
    const { code } = thrown as { code?: string };
    if (code === "EADDRINUSE") {
      throw new InputError(
        `Port ${port} is in use. If a studio has it, open http://${host}:${port}/. Otherwise give another --port.`,
      );
    }
    if (code === "EACCES") throw new InputError(`This user may not serve on port ${port}. Give a --port above 1023.`);
    throw thrown;
  }
  return `http://${host}:${(server.address() as AddressInfo).port}/`;
}
