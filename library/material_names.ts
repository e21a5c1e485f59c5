/** The endings by which ambientCG, Poly Haven, Substance and Unreal tell the maps of a material apart. */

/** What a map is to Weft: the picture that leads the material, normals, or any other map. */
export type MapRole = "colour" | "normal" | "other";

/** A file's stem, taken apart: "Bark" and "_Color", or "bark" and "_nor_gl_1k". */
export interface MapName {
  /** What the maps of one material share. */
  readonly base: string;
  /** The rest, with its separator and any resolution. It is empty in a name that has no known ending. */
  readonly ending: string;
  /** The resolution alone, such as "_1k", which the maps of one material share too. */
  readonly resolution: string;
  readonly role?: MapRole;
}

/** The endings, in any case. A space stands for a separator, or for none. */
const WORDS: Record<MapRole, string> = {
  colour: "base colou?r, colou?r, col, albedo( transparency)?, diffuse( map)?, diff, base map",
  normal: "normals?( (open )?gl| dx| direct x| map)?, nor( gl| dx)?, nrm",
  other: [
    "displacement, disp, height( map)?, bump, curvature, cavity",
    "roughness, rough, glossiness, gloss, smoothness, specular( level)?, spec( ior)?",
    "metalness, metallic( smoothness| roughness)?, metal",
    "ambient occlusion, (mixed |rough )?ao, occlusion( roughness metallic)?, arm, orm, rma, mra, mask( map)?",
    "opacity, alpha, translucency, translucent, transmission, scattering, emission, emissive",
    "anisotropy (rotation|strength|angle|level)",
  ].join(", "),
};

/** Unreal's endings count only as capitals after "_", since "wall_a" and "wall_d" are more likely two walls. */
const LETTERS: Record<MapRole, string> = { colour: "BC, D", normal: "N", other: "R, M, H, E, S, A, O, DP, MT" };

const SEPARATOR = "[_. -]";

/** A pattern for a base and an ending. The base is as short as it can be, so the longest ending wins. */
function patternOf(separator: string, endings: string, flags?: string): RegExp {
  const choices = endings.replaceAll(", ", "|").replaceAll(" ", `${SEPARATOR}?`);
  return new RegExp(`^(?<base>.+?)${separator}(?:${choices})(?<resolution>${SEPARATOR}\\d{1,2}[kK])?$`, flags);
}

const PATTERNS = (["colour", "normal", "other"] as const).flatMap((role) => [
  { role, pattern: patternOf(SEPARATOR, WORDS[role], "i") },
  { role, pattern: patternOf("_", LETTERS[role]) },
]);

/** Takes a file's stem apart. */
export function parseMapName(stem: string): MapName {
  const readings = PATTERNS.flatMap(({ role, pattern }) => {
    const { base, resolution = "" } = pattern.exec(stem)?.groups ?? {};
    return base ? [{ base, ending: stem.slice(base.length), resolution, role }] : [];
  });
  return readings.sort((a, b) => a.base.length - b.base.length)[0] ?? { base: stem, ending: "", resolution: "" };
}
