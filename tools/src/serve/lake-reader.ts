import { type Tasks, ThreadPool } from "@windrow/core/pool";
import { HTTPException } from "hono/http-exception";

const MAX_WAITING = 16;

/**
 * One thread that reads parts for requests, in turn. So a slow request stalls neither the server
 * nor a stream in the same process, and a flood of them is refused rather than piled up.
 */
export class LakeReader<Module extends Tasks<Module>> {
  private readonly pool: ThreadPool<Module>;
  private waiting = 0;

  constructor(module: URL) {
    this.pool = new ThreadPool(module, { size: 1 });
  }

  run: ThreadPool<Module>["run"] = (name, input) => {
    if (this.waiting >= MAX_WAITING) {
      throw new HTTPException(503, { message: "The server is busy; try again in a moment." });
    }
    this.waiting++;
    return this.pool.run(name, input).finally(() => this.waiting--);
  };

  close(): Promise<void> {
    return this.pool.close();
  }
}
