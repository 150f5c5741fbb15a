// An output does nothing until it is run, which is easy to forget. `windrow run` tells its user.
const unrun = new WeakSet<object>();
let unrunCount = 0;

export function noteBuilt(output: object): void {
  unrun.add(output);
  unrunCount++;
}

export function noteRun(output: object): void {
  if (unrun.delete(output)) unrunCount--;
}

/** How many outputs this thread has built and not run. */
export function countUnrunOutputs(): number {
  return unrunCount;
}
