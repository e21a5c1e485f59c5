import { EMPTY_REGISTRY, register, type Registry } from "../engine/pipeline/registry.ts";
import { families } from "../filters/mod.ts";
import { stages } from "../stages/mod.ts";

/** The stages and families that ship with Weft, registered as anyone's are. */
export const BUILT_IN: Registry = register(EMPTY_REGISTRY, [...stages, ...families], "Weft");
