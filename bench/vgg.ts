// `vgg-gram` beside PyTorch: how well they agree, and the time of one gradient. Python needs torchvision.
//   deno run -A bench/vgg.ts [--python PATH] [--network FILE] [--size 128] [--threads N]
// Without a network it takes random weights for all of VGG-19. With --fixture it prints tests/plugins/vgg_torch.json.
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import type { Size } from "../image/image.ts";
import { dot } from "../kernels/arrays.ts";
import { openKernels } from "../kernels/mod.ts";
import { packTensors } from "../library/safetensors.ts";
import { randomVgg } from "./random_vgg.ts";
import { FIXTURE, picturesOf, vggCase } from "./vgg_case.ts";

/** Each side's time is the best of this many. */
const ROUNDS = 5;

const { values: flags } = parseArgs({
  args: Deno.args,
  options: {
    python: { type: "string", default: "python" },
    network: { type: "string" },
    size: { type: "string", default: "128" },
    threads: { type: "string", default: `${navigator.hardwareConcurrency}` },
    fixture: { type: "boolean" },
  },
});

async function askTorch(
  network: Uint8Array,
  size: Size,
): Promise<{ arrays: Record<string, number[]>; seconds: number }> {
  const tensors = new Map(
    Object.entries(picturesOf(size)).map(([name, channels]) => {
      const values = Float32Array.from(channels.flatMap((channel) => [...channel]));
      return [name, { values, shape: [channels.length, size.height, size.width] }];
    }),
  );
  const folder = await Deno.makeTempDir();
  try {
    await Deno.writeFile(`${folder}/network`, network);
    await Deno.writeFile(`${folder}/pictures`, packTensors({ tensors, metadata: {} }));
    const script = fileURLToPath(new URL("vgg_torch.py", import.meta.url));
    const args = [script, `${folder}/network`, `${folder}/pictures`, flags.threads];
    const { success, stdout } = await new Deno.Command(flags.python, { args, stderr: "inherit" }).output();
    if (!success) throw new Error("PyTorch failed. Give --python a Python that has torchvision.");
    return JSON.parse(new TextDecoder().decode(stdout));
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

function relativeError(ours: ArrayLike<number>, theirs: readonly number[]): number {
  const wanted = Float64Array.from(theirs);
  const gaps = wanted.map((value, at) => value - ours[at]);
  return Math.sqrt(dot(gaps, gaps) / dot(wanted, wanted));
}

function secondsOf(work: () => unknown): number {
  const started = performance.now();
  work();
  return (performance.now() - started) / 1000;
}

async function compare(): Promise<void> {
  const network = flags.network ? await Deno.readFile(flags.network) : randomVgg([64, 128, 256, 512, 512]);
  const size = { width: Number(flags.size), height: Number(flags.size) };
  const theirs = await askTorch(network, size);
  const kernels = await openKernels("wasm", Number(flags.threads));
  const { grams, gradient } = vggCase(kernels, network, size);
  const ours: Record<string, ArrayLike<number>> = { ...grams(), gradient: gradient() };
  const seconds = Math.min(...Array.from({ length: ROUNDS }, () => secondsOf(gradient)));
  kernels.close();

  for (const [name, values] of Object.entries(theirs.arrays)) {
    console.log(`${name}: differs by ${relativeError(ours[name], values).toExponential(1)}`);
  }
  console.log(
    `One gradient at ${flags.size}², threads ${flags.threads}: Weft ${seconds.toFixed(3)} s, PyTorch ` +
      `${theirs.seconds.toFixed(3)} s. Weft has ${
        (theirs.seconds / seconds).toFixed(2)
      } of its speed; the target is 0.33.`,
  );
}

if (flags.fixture) {
  const { arrays } = await askTorch(randomVgg(FIXTURE.widths), FIXTURE.size);
  console.log(JSON.stringify(arrays, (_, value) => typeof value === "number" ? Number(value.toPrecision(7)) : value));
} else await compare();
