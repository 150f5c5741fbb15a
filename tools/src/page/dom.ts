import { messageOf } from "@windrow/core/errors";
import type { Box } from "../drawing/axes.js";
import { type Markup, markup } from "../drawing/markup.js";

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

const problems = new Map<string, string>();

/** Runs `task`, and shows its failure in the banner until a task of that `name` succeeds. */
export async function attempt(name: string, task: () => Promise<void>): Promise<void> {
  try {
    await task();
    problems.delete(name);
  } catch (error) {
    problems.set(name, messageOf(error));
  }
  const [first] = problems.values();
  byId("problem").hidden = first === undefined;
  show(byId("problem"), markup`${first}`);
}
