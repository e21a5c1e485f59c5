import type { Family } from "../engine/plugin_api.ts";
import { blob } from "./blob.ts";
import { even } from "./even.ts";
import { odd } from "./odd.ts";
import { omni } from "./omni.ts";
import { random } from "./random.ts";
import { steerable, steerableLowpass } from "./steerable.ts";

/** The families that every pipeline may use. */
export const families: readonly Family[] = [even, odd, omni, blob, steerable, steerableLowpass, random];
