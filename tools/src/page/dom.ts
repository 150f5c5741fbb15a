import type { Box } from "../drawing/axes.js";
import type { Markup } from "../drawing/markup.js";

export function byId<Found extends Element = HTMLElement>(id: string): Found {
  return document.querySelector<Found>(`#${id}`)!;
}

const shown = new WeakMap<Element, string>();

/** Leaves an element alone if it already holds `contents`, so that selected text stays selected. */
export function show(element: Element, contents: Markup): void {
  if (shown.get(element) === contents.text) return;
  shown.set(element, contents.text);
  element.innerHTML = contents.text;
}

export function place({ style }: ElementCSSInlineStyle, box: Box): void {
  for (const side of ["left", "top", "width", "height"] as const) style[side] = `${box[side]}px`;
}
