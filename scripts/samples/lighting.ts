import { blur, type Colour, field, FINE, SIDE, smoothstep } from "./canvas.ts";

/** A relief seen from above. */
export interface Surface {
  height: Float32Array;
  /** Red, green and blue reflectance. */
  albedo: Float32Array[];
  /** The strength of highlights. */
  gloss: Float32Array;
}

/** A level, matt surface of one colour. */
export function ground(level: number, tint: Colour): Surface {
  return { height: field(() => level), albedo: tint.map((value) => field(() => value)), gloss: field(() => 0) };
}

const SUN = unit(-0.5, -0.5, 0.72);
const HALFWAY = unit(SUN[0], SUN[1], SUN[2] + 1);
const SUNLIGHT: Colour = [1, 0.95, 0.86];
const SKYLIGHT: Colour = [0.36, 0.39, 0.44];

function unit(x: number, y: number, z: number): [number, number, number] {
  const length = Math.sqrt(x * x + y * y + z * z);
  return [x / length, y / length, z / length];
}

/** The light that leaves a surface under a warm sun, with soft shadows, and a cool sky that hollows see less of. */
export function lit({ height, albedo, gloss }: Surface, shininess: number): Float32Array[] {
  const near = blur(height, 1.5), far = blur(height, 6);
  const sky = field((_x, _y, i) =>
    Math.exp(-0.3 * Math.max(0, near[i] - height[i]) - 0.2 * Math.max(0, far[i] - height[i]))
  );
  const sun = blur(field((_x, _y, i) => sunshine(height, i)), 0.3);
  const light = albedo.map(() => new Float32Array(height.length));
  for (let i = SIDE; i < height.length - SIDE; i++) {
    const [x, y, z] = unit(height[i - 1] - height[i + 1], height[i - SIDE] - height[i + SIDE], 2 / FINE);
    const diffuse = Math.max(0, x * SUN[0] + y * SUN[1] + z * SUN[2]);
    const highlight = gloss[i] * Math.max(0, x * HALFWAY[0] + y * HALFWAY[1] + z * HALFWAY[2]) ** shininess;
    for (let c = 0; c < 3; c++) {
      light[c][i] = SUNLIGHT[c] * sun[i] * (albedo[c][i] * diffuse + highlight) +
        SKYLIGHT[c] * sky[i] * albedo[c][i] * (0.5 + 0.5 * z);
    }
  }
  return light;
}

/** How much of the sun stands above the horizon, looking along the diagonal towards it. */
function sunshine(height: Float32Array, i: number): number {
  let steepest = 0;
  for (let step = 1; step < 14 * FINE && i >= step * (SIDE + 1); step += 1 + (step >> 3)) {
    steepest = Math.max(steepest, (height[i - step * (SIDE + 1)] - height[i]) * FINE / (step * Math.SQRT2));
  }
  const slope = SUN[2] / Math.hypot(SUN[0], SUN[1]);
  return smoothstep(1.6 * slope, 0.55 * slope, steepest);
}
