import { InputError } from "../errors.ts";
import type { Command } from "./command.ts";
import { print, say } from "./terminal.ts";
import { wholeNumber } from "./values.ts";

const LOOPBACK = "127.0.0.1";

/** A browser keeps the studio's work by port, so the default is a fixed one. */
const USUAL_PORT = 8420;

const LAST_PORT = 65_535;

/** Under Deno, gets leave to listen on this machine alone: from the flags, or by asking in a terminal. */
function askToListen(port: number): void {
  if (!("Deno" in globalThis)) return;
  if (Deno.permissions.querySync({ name: "net", host: `${LOOPBACK}:${port}` }).state === "granted") return;
  if (Deno.permissions.requestSync({ name: "net", host: LOOPBACK }).state === "granted") return;
  throw new InputError(
    `The studio may not serve its page to this machine. Add --allow-net=${LOOPBACK} after -RW: ` +
      `deno run -RW --allow-net=${LOOPBACK} cli.ts studio\n` +
      "If Weft is installed, install it again with -f and that flag.",
  );
}

/** `studio`. */
export const studioCommand: Command<{ readonly port?: number }> = {
  name: "studio",
  description: "Serves the studio, a page on which to make, paint on and tune textures in your browser.",
  flags: [{
    syntax: "--port <n>",
    description: `the port on ${LOOPBACK}; 0 takes any that is free (default: ${USUAL_PORT})`,
    parse: wholeNumber(0, LAST_PORT),
  }],
  examples: ["studio --port 8000"],

  async run(_, { port = USUAL_PORT }): Promise<void> {
    askToListen(port);
    const { pageFiles } = await import("./studio/page_files.ts");
    const { serve } = await import("./studio/server.ts");
    const address = await serve(await pageFiles(), LOOPBACK, port);
    print(`The studio is at ${address}`);
    say("Open that in a browser. Your pictures stay on this machine. Ctrl-C stops the server.");
  },
};
