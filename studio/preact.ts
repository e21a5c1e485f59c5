/** Preact and its signals, so that their versions stand in one place. deno.json names the same Preact for JSX. */
/// <reference lib="dom" />
/// <reference lib="dom.iterable" />
export { type ComponentChildren, render, type VNode } from "npm:preact@11.3.0";
export { useEffect, useId, useLayoutEffect, useMemo, useRef } from "npm:preact@11.3.0/hooks";
export { batch, computed, effect, type Signal, signal, useSignal } from "npm:@preact/signals@2.12.0";
