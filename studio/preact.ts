/**
 * Preact and its signals. Each .tsx file names the same Preact for its JSX, in place of deno.json, which the bundler
 * does not read when the studio is started from another folder.
 */
/// <reference lib="dom" />
/// <reference lib="dom.iterable" />
export { type ComponentChildren, render, type VNode } from "npm:preact@11.3.0";
export { useEffect, useId, useLayoutEffect, useMemo, useRef } from "npm:preact@11.3.0/hooks";
export { batch, computed, effect, type Signal, signal, useSignal } from "npm:@preact/signals@2.12.0";
