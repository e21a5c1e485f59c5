import type { Image } from "../../image/image.ts";
import { gaussian, seededRandom } from "../../image/random.ts";
import { around, colour, EXTENT, noise, photograph, smoothstep } from "./canvas.ts";
import { ground, lit, type Surface } from "./lighting.ts";

const ROCKS = [0x8d8f92, 0x6f767d, 0xa39c90, 0xc9bba3, 0xb7966c, 0xa06f52, 0xddd6c8, 0x585b60, 0x9a8874, 0xbfa98a]
  .map(colour);

/** Layers from the bottom up: the level, the least and greatest radius, and how close two stones may lie. */
const LAYERS = [
  { level: -9, radii: [2.5, 5], spacing: 0.7 },
  { level: -5.5, radii: [5, 10], spacing: 0.75 },
  { level: 0, radii: [6, 14], spacing: 0.9 },
];

/** Beach pebbles in three layers, some speckled and some veined, in sunlight. */
export function pebbles(): Image {
  const random = seededRandom(11), surface = ground(-11, colour(0x4a4036));
  for (const { level, radii: [least, greatest], spacing } of LAYERS) {
    const placed: { x: number; y: number; radius: number }[] = [], tries = 9000;
    for (let n = 0; n < tries; n++) {
      // Large stones go first, and smaller ones fill the gaps.
      const radius = greatest - (greatest - least) * (n / tries) ** 0.33, x = random() * EXTENT, y = random() * EXTENT;
      if (placed.some((other) => (other.x - x) ** 2 + (other.y - y) ** 2 < (spacing * (other.radius + radius)) ** 2)) {
        continue;
      }
      placed.push({ x, y, radius });
      drawStone(surface, [x, y, level + 0.25 * radius * random()], radius, random);
    }
  }
  return photograph(lit(surface, 22), 1.5);
}

function drawStone(surface: Surface, [x, y, z]: number[], radius: number, random: () => number): void {
  const turn = Math.PI * random(), cos = Math.cos(turn), sin = Math.sin(turn), stretch = 1.04 + 0.28 * random();
  const lobes = [3, 4, 5].map((count) => ({ count, size: 0.7 * random() / count ** 2, phase: 7 * random() }));
  const tiltX = 0.16 * gaussian(random), tiltY = 0.16 * gaussian(random), thickness = radius * (0.45 + 0.2 * random());
  const rock = ROCKS[Math.floor(random() * ROCKS.length)], tone = Math.exp(0.16 * gaussian(random));
  const speckle = 0.12 + 0.75 * random() ** 3, banding = 0.45 * random() ** 3, gloss = 0.03 + 0.1 * random();
  const vein = random() < 0.13 ? 0.6 : 0, veinSlope = gaussian(random), grain = 200 * random();
  around(x, y, 1.6 * radius, (i, dx, dy) => {
    const u = (dx * cos + dy * sin) / stretch, v = (dy * cos - dx * sin) * stretch, angle = Math.atan2(v, u);
    const inner = Math.sqrt(u * u + v * v) / radius;
    const outline = lobes.reduce((sum, lobe) => sum + lobe.size * Math.cos(lobe.count * angle + lobe.phase), 0);
    const out = inner / (1 + outline * Math.min(1, inner));
    if (out >= 1) return;
    const bumps = 0.5 * noise(u / 6 + grain, v / 6, 2) + 0.08 * noise(u + grain, v, 2);
    const height = z + tiltX * dx + tiltY * dy + thickness * Math.sqrt(1 - out ** 2.4) + bumps;
    if (height < surface.height[i]) return;
    const mottle = noise(u / 5, v / 5 + grain, 3),
      stratum = (v + veinSlope * u) / Math.hypot(1, veinSlope) + 0.4 * height;
    const shade = tone *
      Math.exp(0.25 * mottle + speckle * noise(u * 0.9, v * 0.9 + grain, 2) + banding * noise(stratum / 1.5, grain));
    const quartz = vein * smoothstep(0.9, 0.2, Math.abs(stratum - 0.4 * (z + thickness) + mottle));
    surface.height[i] = height;
    surface.gloss[i] = gloss;
    rock.forEach((value, c) => surface.albedo[c][i] = value * shade * (1 - quartz) + 0.7 * quartz);
  });
}
