import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { decodeImage, readPngText } from "../../core.ts";
import { CLI } from "../cli/support.ts";
import { ROOT } from "../helpers.ts";
import { CHROMIUM } from "../library/browser.ts";

/** The manual's command, on a port that is free. */
export const STUDIO = [Deno.execPath(), "run", "-RW", "--allow-net=127.0.0.1", CLI, "studio", "--port", "0"];

/** Starts a command that serves the studio. */
export async function startServer([program, ...args], cwd = ROOT) {
  const child = new Deno.Command(program, { args, cwd, stdin: "null", stdout: "piped", stderr: "piped" }).spawn();
  const stderr = new Response(child.stderr).text();
  let said = "";
  for await (const text of child.stdout.pipeThrough(new TextDecoderStream())) {
    said += text;
    if (said.includes("\n")) break;
  }
  return {
    address: /http:\S+/.exec(said)?.[0] ?? assert.fail(`It did not start: ${said}${await stderr}`),
    async [Symbol.asyncDispose]() {
      child.kill();
      await Promise.all([child.status, stderr]);
    },
  };
}

/** A Chromium that draws 3D on the processor, and has no WebGPU unless `flags` give it one. */
export async function startBrowser(flags = []) {
  const { chromium } = await import("npm:playwright-core@1.64.1");
  const args = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-quic", ...flags];
  return await chromium.launch({ executablePath: CHROMIUM, args });
}

/** A user at the page. `problems` gathers errors that nothing caught, and requests to anywhere else. */
export async function visit(browser, address, options = {}) {
  const context = await browser.newContext({ viewport: { width: 1280, height: 720 }, ...options });
  const page = await context.newPage();
  const problems = [];
  // CI runs other tests on the same cores.
  page.setDefaultTimeout(120_000);
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  context.on("request", (request) => {
    if (!request.url().startsWith(address) && !/^(blob|data):/.test(request.url())) problems.push(request.url());
  });
  await page.goto(address);

  const button = (name) => page.getByRole("button", { name, exact: typeof name === "string" });
  const press = (name) => button(name).click();
  const pick = (name) => page.getByRole("radio", { name }).check();
  const shelf = page.getByRole("region", { name: "Results" }).getByRole("button");
  const opened = () => page.getByText("Opening…").waitFor({ state: "detached" });

  async function download(name) {
    const [file] = await Promise.all([page.waitForEvent("download"), press(name)]);
    return { name: file.suggestedFilename(), bytes: new Uint8Array(readFileSync(await file.path())) };
  }

  /** Waits for a run's results, and fails at once on a message of failure. */
  async function finished(last) {
    const alert = page.getByRole("alert");
    await last.or(alert).first().waitFor();
    assert.deepEqual(await alert.allTextContents(), []);
    await button("Stop").waitFor({ state: "detached" });
  }

  return {
    page,
    problems,
    shelf,
    button,
    press,
    pick,
    download,
    finished,

    /** Picks files, each a path or `{ name, bytes }`. */
    async open(...files) {
      const given = files.map((file) =>
        file.bytes ? { name: file.name, mimeType: "application/octet-stream", buffer: Buffer.from(file.bytes) } : file
      );
      await page.locator("input[type=file]").setInputFiles(given);
      await opened();
    },

    /** Drops or pastes one file. */
    async hand(way, { name, bytes }) {
      await page.evaluate(([way, name, bytes]) => {
        const data = new DataTransfer();
        data.items.add(new File([new Uint8Array(bytes)], name));
        const init = { bubbles: true, dataTransfer: data, clipboardData: data };
        document.body.dispatchEvent(way === "drop" ? new DragEvent(way, init) : new ClipboardEvent(way, init));
      }, [way, name, [...bytes]]);
      await opened();
    },

    async type(name, text) {
      const field = page.getByRole("textbox", { name, exact: true });
      await field.fill(`${text}`);
      await field.press("Enter");
    },

    select: (name, label) => page.getByRole("combobox", { name, exact: true }).selectOption({ label }),

    /** Drags over a picture, through places that are shares of its sides. */
    async drag(name, ...places) {
      const picture = page.getByRole("application", { name }).locator("xpath=preceding-sibling::div");
      const { x, y, width, height } = await picture.boundingBox();
      for (const [index, [across, down]] of places.entries()) {
        await page.mouse.move(x + across * width, y + down * height);
        if (index === 0) await page.mouse.down();
      }
      await page.mouse.up();
    },

    /** Presses a button that makes results, and waits for them. */
    async make(name, count = 1) {
      const before = await shelf.count();
      await press(name);
      await finished(shelf.nth(before + count - 1));
    },

    /** The result on show, as it is downloaded. */
    async result() {
      await press("Download…");
      const file = await download(/^The picture/);
      await press("Close");
      return { ...file, image: await decodeImage(file.bytes), record: JSON.parse(readPngText(file.bytes).weft) };
    },
  };
}
