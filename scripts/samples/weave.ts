import type { Image } from "../../image/image.ts";
import { gaussian, seededRandom } from "../../image/random.ts";
import { around, type Colour, colour, EXTENT, FINE, noise, photograph, SIDE } from "./canvas.ts";
import { ground, lit, type Surface } from "./lighting.ts";

/** The distance between threads. */
const PITCH = 13.3;
const WARP = { dyes: [colour(0x2f5f80), colour(0x4f8fa0)], phase: 0, seed: 20 };
const WEFT = { dyes: [colour(0xc98a45), colour(0xe6cfa0)], phase: Math.PI, seed: 90 };

/** Hand-woven cloth: a plain weave of twisted, uneven yarn, blue across ochre, with stray fibres. */
export function weave(): Image {
  const surface = ground(-7, colour(0x1c1814));
  for (let i = 0; i < SIDE * SIDE; i++) {
    const x = i % SIDE / FINE, y = Math.floor(i / SIDE) / FINE;
    // The cloth lies a little askew, and has been pulled out of true.
    const u = x + 0.04 * y + 3 * noise(x / 55, y / 55 + 40), v = y - 0.03 * x + 3 * noise(x / 55 + 70, y / 55);
    drawThreads(surface, i, u / PITCH, v / PITCH, WARP);
    drawThreads(surface, i, v / PITCH, u / PITCH, WEFT);
  }
  const random = seededRandom(5);
  for (let n = 0; n < 420; n++) drawStrayFibre(surface, random);
  return photograph(lit(surface, 8), 1.45);
}

/** Draws one point of the threads that run one way. `across` and `along` count threads. */
function drawThreads(surface: Surface, i: number, across: number, along: number, yarn: typeof WARP): void {
  for (let thread = Math.floor(across); thread <= Math.floor(across) + 1; thread++) {
    const own = yarn.seed + 3 * thread, rise = Math.cos(Math.PI * (along + thread) + yarn.phase);
    const radius = 0.39 + 0.1 * noise(along / 2.6, own) + 0.025 * rise;
    const offset = (across - thread - 0.12 * noise(along / 2.2, own + 1)) / radius;
    if (Math.abs(offset) > 1.1) continue;
    // Plies and fibres wind around the thread, so they are functions of this helical coordinate.
    const helix = (along + 0.3 * noise(along / 1.3, own + 2)) * 1.9 + 0.85 * Math.asin(offset / 1.1) + 0.37 * own;
    const ply = Math.abs(Math.sin(Math.PI * helix)) ** 0.7;
    const fibres = noise(helix * 5 + 3 * offset, along * 1.5 + own, 2);
    const edge = offset / (0.93 + 0.1 * ply + 0.06 * fibres);
    if (Math.abs(edge) >= 1) continue;
    const height = 2.9 * rise + 0.7 * radius * PITCH * Math.sqrt(1 - edge * edge) + 0.8 * ply + 0.22 * fibres;
    if (height < surface.height[i]) continue;
    const blend = Math.min(
      1,
      Math.max(0, 0.5 + 0.5 * noise(along / 3, own + 128) + 0.3 * noise(Math.floor(helix), own)),
    );
    const shade = (0.78 + 0.22 * ply) * Math.exp(0.32 * fibres);
    surface.height[i] = height;
    surface.gloss[i] = 0.025;
    const [dark, pale] = yarn.dyes;
    for (let c = 0; c < 3; c++) surface.albedo[c][i] = shade * (dark[c] + blend * (pale[c] - dark[c]));
  }
}

function drawStrayFibre(surface: Surface, random: () => number): void {
  const tint: Colour = (random() < 0.5 ? WARP : WEFT).dyes[1];
  let x = random() * EXTENT, y = random() * EXTENT, heading = 2 * Math.PI * random(), curl = 0;
  for (let steps = 20 + 50 * random(); steps > 0; steps--) {
    heading += curl = 0.9 * curl + 0.025 * gaussian(random);
    x += Math.cos(heading) / FINE;
    y += Math.sin(heading) / FINE;
    around(
      x,
      y,
      0.25,
      (i) => tint.forEach((value, c) => surface.albedo[c][i] += 0.45 * (1.2 * value - surface.albedo[c][i])),
    );
  }
}
