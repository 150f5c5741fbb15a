import { DENSE_PLACES, TileArena, type TileLister } from "@windrow/core/panes";
import { BufferPool, inlinePool, sharedPool, type TaskPool, ThreadPool } from "@windrow/core/pool";
import { FILE_CHUNK_BYTES } from "@windrow/formats/text";
import type * as gridTasks from "./grid.thread.js";

/** The threads and memory that all the shards of one process share. */
export interface WorkerContext {
  readonly pool: TaskPool<typeof gridTasks>;
  /** How many tasks of one kind to have under way, so that no thread waits for its next. */
  readonly depth: number;
  readonly arena: TileArena;
  readonly batchBuffers: BufferPool;
  readonly idleListers: TileLister[];
  /** What a shard's panes may always take, however small its windows are. */
  readonly paneBudgetBytes: number;
  /** From this many places to a pane, panes are held in tiles. */
  readonly densePlaces: number;
}

const PANE_BUDGET_BYTES = 64 * 1024 * 1024;

/** Room for a chunk of the shortest lines. What usual lines leave untouched costs nothing. */
const BATCH_BUFFER_BYTES = 4 * FILE_CHUNK_BYTES;

/** Workers make little garbage that lasts, so a small young generation costs no time and saves memory. */
const THREAD_LIMITS = { maxYoungGenerationSizeMb: 8 };

/** Enough tasks to last a thread while the calling one is busy with a task of its own. */
const THREAD_DEPTH = 3;

/** The calling thread is one of the workers. The caller closes `pool`. */
export async function openWorkerContext(
  workers: number,
  paneBudgetBytes = PANE_BUDGET_BYTES,
): Promise<WorkerContext> {
  return {
    pool: await openPool(workers),
    depth: THREAD_DEPTH * workers + 1,
    arena: new TileArena(workers),
    batchBuffers: new BufferPool(BATCH_BUFFER_BYTES),
    idleListers: [],
    paneBudgetBytes,
    densePlaces: DENSE_PLACES,
  };
}

async function openPool(workers: number): Promise<WorkerContext["pool"]> {
  const threads = new ThreadPool<typeof gridTasks>(new URL("./grid.thread.js", import.meta.url), {
    size: workers - 1,
    depth: THREAD_DEPTH,
    resourceLimits: THREAD_LIMITS,
  }).warmUp();
  return sharedPool(threads, inlinePool(await import("./grid.thread.js")), THREAD_DEPTH);
}
