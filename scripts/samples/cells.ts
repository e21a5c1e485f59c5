import type { Image } from "../../image/image.ts";
import { gaussian, seededRandom } from "../../image/random.ts";
import { around, blur, EXTENT, field, FINE, noise, photograph, SIDE, smoothstep } from "./canvas.ts";

interface Cell {
  x: number;
  y: number;
  radius: number;
  /** How much light its cytoplasm absorbs. */
  stain: number;
  nucleus: { x: number; y: number; radius: number; stretch: number; turn: number };
}

/** A sheet of stained cells under a microscope with oblique light: walls, nuclei and granules. */
export function cells(): Image {
  const random = seededRandom(3), tissue = packCells(random);
  const density = field(() => 1.5), relief = field(() => 0);
  for (const cell of tissue) drawCell(cell, tissue, density, relief);
  for (let n = 0; n < 2200; n++) {
    const radius = 0.6 + 0.9 * random() ** 2, darkness = 0.7 * random();
    around(random() * EXTENT, random() * EXTENT, radius, (i, dx, dy) => {
      const bump = smoothstep(radius, 0, Math.hypot(dx, dy));
      density[i] += darkness * bump;
      relief[i] += 0.2 * radius * bump;
    });
  }
  const absorbed = blur(density, 0.3), thickness = blur(relief, 0.3), halo = blur(density, 2);
  const light = field((_x, _y, i) => {
    const slope = ((thickness[i + SIDE + 1] ?? 0) - (thickness[i - SIDE - 1] ?? 0)) * FINE / 2;
    return Math.exp(-2.5 * absorbed[i] + 0.75 * halo[i] + 1.1 * slope);
  });
  return photograph([light], 1.05);
}

/** Scatters discs of many sizes, then lets them push each other apart. */
function packCells(random: () => number): Cell[] {
  const tissue = Array.from({ length: 205 }, (): Cell => {
    const radius = 8.5 + 8 * random() ** 1.4;
    const nucleus = {
      x: 0.17 * radius * gaussian(random),
      y: 0.17 * radius * gaussian(random),
      radius: 2 + radius * (0.1 + 0.06 * random()),
      stretch: 1 + 0.25 * random(),
      turn: Math.PI * random(),
    };
    return { x: random() * EXTENT, y: random() * EXTENT, radius, stain: 0.25 + 0.5 * random() ** 2, nucleus };
  });
  for (let round = 0; round < 150; round++) {
    for (const cell of tissue) {
      for (const other of tissue) {
        const dx = cell.x - other.x, dy = cell.y - other.y, distance = Math.sqrt(dx * dx + dy * dy);
        const overlap = 1.1 * (cell.radius + other.radius) - distance;
        if (overlap <= 0 || distance === 0) continue;
        cell.x = Math.min(EXTENT, Math.max(0, cell.x + 0.2 * overlap * dx / distance));
        cell.y = Math.min(EXTENT, Math.max(0, cell.y + 0.2 * overlap * dy / distance));
      }
    }
  }
  return tissue;
}

function drawCell(cell: Cell, tissue: Cell[], density: Float32Array, relief: Float32Array): void {
  // The walls of a power diagram: each has a unit normal and a distance from the centre.
  const walls = tissue.flatMap((other) => {
    const dx = other.x - cell.x, dy = other.y - cell.y, distance = Math.hypot(dx, dy);
    if (distance === 0 || distance > 48) return [];
    const reach = (distance ** 2 + cell.radius ** 2 - other.radius ** 2) / (2 * distance);
    return [{ x: dx / distance, y: dy / distance, reach }];
  });
  const { nucleus } = cell, cos = Math.cos(nucleus.turn), sin = Math.sin(nucleus.turn);
  around(cell.x, cell.y, 1.7 * cell.radius + 3, (i, dx, dy) => {
    const x = cell.x + dx, y = cell.y + dy;
    const u = dx + 2.2 * noise(x / 15, y / 15 + 50, 2), v = dy + 2.2 * noise(x / 15 + 90, y / 15, 2);
    // A soft minimum of the distances to the walls rounds the corners.
    const nearness = walls.reduce((sum, wall) => sum + Math.exp((u * wall.x + v * wall.y - wall.reach) / 1.3), 0);
    const depth = -1.3 * Math.log(nearness) + 0.3 * noise(x / 7, y / 7 + 20);
    if (depth < 0) return;
    const nx = u - nucleus.x, ny = v - nucleus.y;
    const out = Math.hypot((nx * cos + ny * sin) / nucleus.stretch, (ny * cos - nx * sin) * nucleus.stretch) /
      nucleus.radius;
    const core = smoothstep(1.15, 0.85, out), inside = smoothstep(0.2, 1.4, depth);
    const cytoplasm = cell.stain + 0.35 * Math.exp(-depth / 2.5) + 0.25 * smoothstep(2.4, 1, out) +
      0.2 * noise(x / 2.2, y / 2.5, 3);
    const chromatin = 0.7 + 0.5 * noise(x / 1.3 + 30, y / 1.3, 2);
    density[i] += inside * (cytoplasm + core * chromatin - density[i]);
    relief[i] = 2.4 * (1 - Math.exp(-depth / 3.5)) * inside + 0.5 * smoothstep(1.3, 0.4, out) +
      0.12 * noise(x / 2, y / 2 + 9, 2);
  });
}
