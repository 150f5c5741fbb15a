import { once } from "node:events";
import { stderrLogger } from "@windrow/core/logger";
import type { Command } from "commander";
import type { ServeOptions } from "../../serve/serve.js";
import { collect, example, toWholeNumber } from "../flags.js";
import { addLookFlags } from "../picture-flags.js";
import { stopSignal } from "../stop-signal.js";

type Flags = Omit<ServeOptions, "lake"> & { allowHost?: string[]; wait?: boolean };

export function defineServe(command: Command): void {
  command
    .description("serve a lake's live heat map, with a JSON API and Prometheus metrics")
    .argument("<lake>", "the folder that stream writes")
    .option("--port <number>", "0 takes any free port (default: 8080)", toWholeNumber)
    .option("--host <address>", "the address to listen on (default: 127.0.0.1)")
    .option("--allow-host <name>", "another name that browsers may use; repeatable", collect)
    .option("--wait", "start even if no stream has made the lake yet");
  addLookFlags(command)
    .addHelpText("after", example("windrow serve lake --port 8080 --unit m/s"))
    .action(async (lake: string, { allowHost, wait, ...flags }: Flags) => {
      const { serve } = await import("../../serve/serve.js");
      const options = { ...flags, lake, allowHosts: allowHost, waitForLake: wait };
      const server = await serve({ ...options, logger: stderrLogger });
      const stopped = once(stopSignal(), "abort");
      console.log(`Serving ${lake} at ${server.url}`);
      await stopped;
      await server.close();
    });
}
