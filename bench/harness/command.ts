import { fileURLToPath } from "node:url";

/** A program and its arguments. No shell reads them. */
export interface Command {
  readonly argv: readonly string[];
  /** Added to the harness's own environment. */
  readonly env?: Readonly<Record<string, string>>;
  readonly cwd?: string;
}

/** The file at `path` below `bench/`, for the scripts that the compiler does not copy. */
export function benchFile(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

/** Extra certificates, where a machine names some, would be parsed at every start for nothing. */
export function node(...args: string[]): Command {
  return { argv: [process.execPath, ...args], env: { NODE_EXTRA_CA_CERTS: "" } };
}

/** The bundled command, as it ships. */
export function windrow(...args: string[]): Command {
  return node(benchFile("../dist/windrow.js"), ...args);
}
