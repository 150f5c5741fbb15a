import { type ResourceLimits, Worker } from "node:worker_threads";
import { messageOf, WindrowError } from "../errors.js";
import { fromFailure, type Reply, type Request } from "./messages.js";
import type { TaskPool, Tasks } from "./task-pool.js";

/** A thread died in the middle of a task. The pool replaces it, so the task may be tried again. */
export class WorkerCrash extends WindrowError {}

export interface ThreadPoolOptions {
  readonly size: number;
  /** Tasks sent to a thread at once. More than 1 keeps it busy between short tasks. */
  readonly depth?: number;
  readonly resourceLimits?: ResourceLimits;
}

interface Task {
  readonly request: Request;
  resolve(output: unknown): void;
  reject(error: Error): void;
}

interface Thread {
  readonly worker: Worker;
  readonly sent: Task[];
}

/** Runs tasks on worker threads, which start when there is work for them. */
export class ThreadPool<Module extends Tasks<Module>> implements TaskPool<Module> {
  readonly size: number;
  private readonly threads = new Set<Thread>();
  private readonly waiting: Task[] = [];
  private isClosed = false;

  constructor(
    private readonly module: URL,
    private readonly options: ThreadPoolOptions,
  ) {
    this.size = options.size;
  }

  run: TaskPool<Module>["run"] = (name, input) =>
    new Promise((resolve, reject) => {
      this.waiting.push({ request: { name, input }, resolve: resolve as Task["resolve"], reject });
      this.dispatch();
    });

  /** Starts every thread now, so that they load while the caller prepares their work. */
  warmUp(): this {
    while (this.threads.size < this.size) this.startThread();
    return this;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.dispatch();
    await Promise.all([...this.threads].map(({ worker }) => worker.terminate()));
  }

  private dispatch(): void {
    if (this.isClosed) {
      for (const task of this.waiting.splice(0)) task.reject(new Error("The pool is closed."));
    }
    while (this.waiting.length > 0) {
      const thread = this.freestThread();
      if (thread.sent.length >= (this.options.depth ?? 1)) return;
      const task = this.waiting.shift()!;
      try {
        thread.worker.postMessage(task.request);
        thread.sent.push(task);
      } catch (error) {
        task.reject(error as Error);
      }
    }
  }

  private freestThread(): Thread {
    const [freest] = [...this.threads].sort((a, b) => a.sent.length - b.sent.length);
    const canGrow = this.threads.size < this.size;
    return !freest || (canGrow && freest.sent.length > 0) ? this.startThread() : freest;
  }

  private startThread(): Thread {
    const worker = new Worker(new URL("./worker.thread.js", import.meta.url), {
      workerData: this.module.href,
      resourceLimits: this.options.resourceLimits,
      // Flags such as --input-type are for the main script, and stop a thread from starting.
      execArgv: [],
    });
    const thread: Thread = { worker, sent: [] };
    worker.on("message", (reply: Reply) => this.settle(thread, reply));
    worker.on("error", (error) => this.onExit(thread, messageOf(error)));
    worker.on("exit", (status) => this.onExit(thread, `it exited with status ${status}`));
    this.threads.add(thread);
    return thread;
  }

  private settle(thread: Thread, reply: Reply): void {
    const task = thread.sent.shift();
    if ("failure" in reply) task?.reject(fromFailure(reply.failure));
    else task?.resolve(reply.output);
    this.dispatch();
  }

  private onExit(thread: Thread, cause: string): void {
    this.threads.delete(thread);
    const [running, ...unstarted] = thread.sent.splice(0);
    running?.reject(new WorkerCrash(`A worker thread crashed: ${cause}.`));
    this.waiting.unshift(...unstarted);
    this.dispatch();
  }
}
