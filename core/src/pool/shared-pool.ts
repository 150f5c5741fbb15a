import { setImmediate as nextTurn } from "node:timers/promises";
import type { TaskPool, Tasks } from "./task-pool.js";

/**
 * Gives tasks to `threads` while each has fewer than `depth`, and the rest to `caller`, which is
 * this thread. So N cores run N threads, and the one that feeds the others never waits for a core.
 */
export function sharedPool<Module extends Tasks<Module>>(
  threads: TaskPool<Module>,
  caller: TaskPool<Module>,
  depth: number,
): TaskPool<Module> {
  const waiting: ((pool: TaskPool<Module>) => Promise<void>)[] = [];
  let sentCount = 0;
  let isCallerBusy = false;

  function dispatch(): void {
    while (waiting.length > 0 && sentCount < depth * threads.size) {
      sentCount++;
      void waiting.shift()!(threads).then(() => {
        sentCount--;
        dispatch();
      });
    }
    if (waiting.length > 0 && !isCallerBusy) void lendCaller();
  }

  async function lendCaller(): Promise<void> {
    isCallerBusy = true;
    // Results and reads that are ready come first, since they keep the threads fed.
    await nextTurn();
    await waiting.shift()?.(caller);
    isCallerBusy = false;
    dispatch();
  }

  return {
    size: threads.size + caller.size,
    run: (name, input) =>
      new Promise((resolve, reject) => {
        waiting.push((pool) => pool.run(name, input).then(resolve, reject));
        dispatch();
      }),
    close: () => threads.close(),
  };
}
