/**
 * Wraps a task that brings something up to date. Calls made while it runs share one further run,
 * so dragging a slider asks the server only for what it can keep up with.
 */
export function oneAtATime(task: () => Promise<void>): () => Promise<void> {
  let last = Promise.resolve();
  let isQueued = false;
  const run = () => {
    isQueued = false;
    return task();
  };
  return () => {
    if (!isQueued) last = last.then(run, run);
    isQueued = true;
    return last;
  };
}
