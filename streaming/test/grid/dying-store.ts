import { openStore } from "@windrow/sinks/stores";

const OPERATIONS = ["list", "stat", "read", "write", "move", "remove", "sync"];

/**
 * A store on which the process dies at operation number `fatal`: just before it, or just after it
 * has taken effect, and a write with only its first bytes. Nothing works from then on.
 */
export function dyingStore(location, fatal, takesEffect) {
  const real = openStore(location);
  const running = [];
  const store = { location, count: 0, settled: () => Promise.allSettled(running) };
  for (const name of OPERATIONS) {
    store[name] = async (...args) => {
      const number = store.count++;
      if (number === fatal && name === "write") args[1] = [Buffer.from("PAR1")];
      if (number < fatal || (number === fatal && takesEffect)) {
        // The files' durability is no part of this simulation, and syncing takes most of its time.
        const result = name === "sync" ? undefined : real[name](...args);
        running.push(result);
        if (number < fatal) return result;
        await result;
      }
      throw new Error("The process died.");
    };
  }
  return store;
}
