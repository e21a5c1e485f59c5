import { Markup } from "../markup.ts";

/** The page's style sheet. A picture is the background of a frame, which zoom and tiling only rescale and repeat. */
export const STYLE: Markup = new Markup(`
:root { color-scheme: light dark; --paper: #fbfaf8; --ink: #22252a; --soft: #666b73; --rule: #e0ddd7; --well: #efede8;
  --accent: #2a63a8; --bar: #2a6fbb2e; --bad: #b02a3a; --good: #14724f; --tiles: 1; --grow: 1; --x: 0; --y: 0; }
@media (prefers-color-scheme: dark) {
  :root { --paper: #17191c; --ink: #e4e3df; --soft: #9ba0a8; --rule: #33373d; --well: #22252a; --accent: #86b6f0;
    --bar: #86b6f040; --bad: #f28b96; --good: #63d0a4; }
}
* { box-sizing: border-box; }
html { scroll-padding-top: 5rem; }
body { margin: 0; background: var(--paper); color: var(--ink); font: 15px/1.5 system-ui, sans-serif; }
header, nav, main { padding-inline: clamp(16px, 3vw, 40px); }
main { padding-bottom: 4rem; }
h1, h3, summary, figcaption, .missing, .words td { overflow-wrap: anywhere; }
h1 { margin: 1.8rem 0 .2rem; font-size: 1.7rem; line-height: 1.2; letter-spacing: -.02em; }
h2 { margin: 2.6rem 0 .4rem; font-size: 1.25rem; }
h3 { margin: 1.3rem 0 .5rem; font-size: 1rem; }
.note { margin: 0 0 1rem; max-width: 48rem; color: var(--soft); }
.warning { color: var(--bad); }
.best { color: var(--good); }
nav { position: sticky; top: 0; z-index: 1; display: flex; flex-wrap: wrap; align-items: center; gap: .4rem 1.1rem;
  padding-block: .55rem; border-block: 1px solid var(--rule); background: var(--paper); font-size: 14px; }
nav a { color: var(--accent); text-decoration: none; }
nav a:hover { text-decoration: underline; }
form { display: flex; flex-wrap: wrap; gap: .4rem 1.2rem; margin-left: auto; }
form div { display: flex; align-items: center; gap: 2px; }
form span { margin-right: .4rem; color: var(--soft); }
label { position: relative; padding: .15rem .6rem; border-radius: 5px; background: var(--well); }
label input { position: absolute; inset: 0; width: 100%; height: 100%; margin: 0; opacity: 0; cursor: pointer; }
label:has(:checked) { background: var(--ink); color: var(--paper); }
label:has(:focus-visible) { outline: 2px solid var(--accent); outline-offset: 1px; }
.strip, .plots { display: flex; flex-wrap: wrap; gap: 16px 12px; align-items: flex-start; }
.grid { display: grid; grid-template-columns: repeat(var(--columns), max-content); gap: 16px 12px; overflow-x: auto; }
.scroll + .note { margin-top: .6rem; }
.numbers td { white-space: nowrap; }
figure { --frame: calc(var(--fit) * var(--grow) * 1px); margin: 0; max-width: 100%;
  width: max(150px, var(--w) * var(--frame)); }
figcaption { margin-top: .35rem; font-size: 12.5px; line-height: 1.35; color: var(--soft); }
figcaption b { display: block; font-size: 13px; font-weight: 600; color: var(--ink); }
.picture { --pixel: calc(var(--zoom, calc(var(--fit) * var(--grow) / var(--tiles))) * 1px);
  width: calc(var(--w) * var(--frame)); max-width: 100%; aspect-ratio: var(--w) / var(--h);
  background-color: var(--well); background-repeat: no-repeat; image-rendering: pixelated; print-color-adjust: exact;
  background-size: calc(var(--w) * var(--pixel)) calc(var(--h) * var(--pixel));
  background-position: calc(50% + (var(--x) + var(--corner, 0) * var(--w)) * var(--pixel))
    calc(50% + (var(--y) + var(--corner, 0) * var(--h)) * var(--pixel)); }
.tiled .picture { --corner: .5; background-repeat: repeat; }
.tiled .picture, .zoomed .picture { cursor: grab; touch-action: none; }
:root:not(.zoomed) .reduced .picture, :root.tiled:not(.zoomed) .picture { image-rendering: auto; }
.missing { height: calc(var(--h) * var(--frame)); min-height: 4rem; padding: .8rem; overflow: auto; font-size: 13px;
  border: 1px dashed var(--soft); color: var(--soft); white-space: pre-wrap; }
.missing b { display: block; color: var(--bad); }
.plots svg { max-width: 100%; height: auto; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: .35rem .9rem; border-bottom: 1px solid var(--rule); text-align: right; vertical-align: top; }
tr > :first-child { padding-left: 0; }
th { max-width: 26rem; font-weight: 400; overflow-wrap: break-word; }
thead th { border-bottom-color: var(--soft); font-weight: 600; vertical-align: bottom; }
tbody th, th.name, .words th, .words td { text-align: left; }
tbody tr:hover { background: var(--well); }
.words td { min-width: 9rem; max-width: 44rem; white-space: pre-wrap; }
.bar { display: block; min-width: 7rem; background: linear-gradient(to left, var(--bar) var(--share), #0000 0); }
code, pre { font: 13px/1.5 ui-monospace, monospace; }
pre { margin: 0; padding: 1rem; overflow-x: auto; background: var(--well); }
details { margin-top: .7rem; }
summary { margin-bottom: .5rem; font-weight: 600; cursor: pointer; }
@media (max-width: 700px) { nav a { display: none; } form { margin-left: 0; } }
@media print { nav { display: none; } figure, svg, tr { break-inside: avoid; } }
`);

/** The page's script: zoom, tiling, and panning all pictures together. It holds no text of the user's. */
export const SCRIPT: Markup = new Markup(`
const root = document.documentElement, controls = document.querySelector("form");
let x = 0, y = 0;
function pan(toX, toY) {
  root.style.setProperty("--x", x = toX);
  root.style.setProperty("--y", y = toY);
}
function nudge(picture, right, down) {
  if (!root.matches(".zoomed, .tiled")) return false;
  const style = getComputedStyle(picture);
  const pixel = parseFloat(style.backgroundSize) / style.getPropertyValue("--w");
  pan(x + right / pixel, y + down / pixel);
  return true;
}
function update() {
  const zoom = controls.elements.zoom.value, tiles = Number(controls.elements.tiles.value);
  root.classList.toggle("zoomed", zoom !== "");
  root.classList.toggle("tiled", tiles > 1);
  root.style.setProperty("--zoom", zoom);
  root.style.setProperty("--tiles", tiles);
  root.style.setProperty("--grow", Math.min(tiles, 2));
  if (zoom === "") pan(0, 0);
}
controls.addEventListener("change", update);
addEventListener("pageshow", update);
const ARROWS = { ArrowLeft: [24, 0], ArrowRight: [-24, 0], ArrowUp: [0, 24], ArrowDown: [0, -24] };
for (const picture of document.querySelectorAll(".picture")) {
  let last;
  picture.onpointerdown = (event) => {
    picture.setPointerCapture(event.pointerId);
    last = event;
  };
  picture.onpointermove = (event) => {
    if (!picture.hasPointerCapture(event.pointerId)) return;
    nudge(picture, event.clientX - last.clientX, event.clientY - last.clientY);
    last = event;
  };
  picture.ondblclick = () => pan(0, 0);
  picture.onkeydown = (event) => {
    if (event.key in ARROWS && nudge(picture, ...ARROWS[event.key])) event.preventDefault();
  };
}
`);
