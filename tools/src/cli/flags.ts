import { InvalidArgumentError } from "commander";

/** The end of a command's help. */
export function example(...commands: string[]): string {
  const heading = commands.length === 1 ? "Example" : "Examples";
  return `\n${heading}:\n${commands.map((command) => `  ${command}`).join("\n")}`;
}

export function toNumber(text: string): number {
  const number = Number(text);
  if (text.trim() !== "" && Number.isFinite(number)) return number;
  throw new InvalidArgumentError("It must be a number.");
}

export function toWholeNumber(text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It must be a whole number.");
}

/** For a flag that may be given many times. */
export function collect(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}
