// The command line, followed by a line with the process's peak memory in bytes. bench/targets.ts runs it.
import process from "node:process";
import { main } from "../commands/program.ts";

process.exitCode = await main(Deno.args);
console.log(1024 * process.resourceUsage().maxRSS);
