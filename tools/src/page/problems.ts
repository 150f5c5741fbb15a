import { messageOf } from "@windrow/core/errors";
import { markup } from "../drawing/markup.js";
import { byId, show } from "./dom.js";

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
