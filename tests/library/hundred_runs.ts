// Prints what the process holds after 20 runs and after 120. A third of them are aborted. It must then end by itself.
import { readImage, synthesize } from "../../mod.ts";

function held() {
  const status = Deno.readTextFileSync("/proc/self/status");
  const field = (name) => Number(new RegExp(`${name}:\\s*(\\d+)`).exec(status)[1]);
  const files = [...Deno.readDirSync("/proc/self/fd")].length;
  return { residentMiB: field("VmRSS") >> 10, reservedMiB: field("VmSize") / 1024, threads: field("Threads"), files };
}

const reference = await readImage("colour.png"), readings = [];
for (let run = 1; run <= 120; run++) {
  const controller = new AbortController(), onProgress = () => void (run % 3 || controller.abort("stop"));
  const options = { pipeline: "tiny.json", iterations: 2, threads: 2, signal: controller.signal, onProgress };
  await synthesize(reference, options).catch((thrown) => thrown === "stop" || Promise.reject(thrown));
  if (run % 100 !== 20) continue;
  await new Promise((resolve) => setTimeout(resolve, 300));
  readings.push(held());
}
console.log(JSON.stringify(readings));
