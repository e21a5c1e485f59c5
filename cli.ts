#!/usr/bin/env -S deno run -RW
import process from "node:process";
import { main } from "./commands/program.ts";

process.exitCode = await main(process.argv.slice(2));
