/** HTML or SVG that is safe to put in a document as it is. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

/** A template whose strings stay text, between tags or in a quoted attribute. */
export function markup(template: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(template.reduce((text, part, at) => text + render(contents[at - 1]) + part));
}

function render(content: Content): string {
  if (content === false || content === undefined) return "";
  if (content instanceof Markup) return content.text;
  if (typeof content === "number") return String(Math.round(content * 100) / 100);
  return typeof content === "string" ? escapeText(content) : content.map(render).join("");
}

/** XML has no way to write these, even as entities. */
const UNWRITABLE = /[\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}]/gu;

function escapeText(text: string): string {
  return text.replace(UNWRITABLE, " ").replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}
