export function quotedText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

export function quotedName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function textList(texts: readonly string[]): string {
  return `[${texts.map(quotedText).join(", ")}]`;
}

/**
 * The first arguments of a DuckDB reader for exactly these files. Left alone, it would take `[` or
 * `*` in a path for a wildcard, and a folder named `x=1` for a column.
 */
export function exactFiles(paths: readonly string[]): string {
  const literals = paths.map((path) => path.replaceAll(/[*?[]/g, "[$&]"));
  return `${textList(literals)}, hive_partitioning = false`;
}
