/** Text that is already HTML or SVG, and is not escaped again. */
export class Markup {
  constructor(readonly source: string) {}
}

/** What a template may hold. `undefined` and `false` leave nothing. */
export type Content = Markup | string | number | undefined | false | readonly Content[];

/** A template tag that escapes every value but `Markup`, so that names stay text in elements and quoted attributes. */
export function markup(parts: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(parts.reduce((source, part, i) => source + render(values[i - 1]) + part));
}

function render(content: Content): string {
  if (content === undefined || content === false) return "";
  if (content instanceof Markup) return content.source;
  if (typeof content === "object") return content.map(render).join("");
  // XML has no way to write most control characters.
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/(?![\t\n\r])\p{Control}/gu, "\ufffd");
}
