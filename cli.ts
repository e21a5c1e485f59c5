#!/usr/bin/env -S deno run -RW
import process from "node:process";
import { main } from "./commands/program.ts";

// A reader that has gone, such as `head`, is no reason to lose a run.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

process.exitCode = await main(process.argv.slice(2));
