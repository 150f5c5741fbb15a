/** A failure the user can act on. Its message names the cause, the place and the way out. */
export class WindrowError extends Error {
  override name = "WindrowError";
}

/** Flags or options that make no sense. The command line exits with status 2. */
export class UsageError extends WindrowError {
  override name = "UsageError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error ? String(error.code) : undefined;
}
