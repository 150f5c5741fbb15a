// Reads the shipped declaration files. The compiler starts each statement at the margin and
// indents the rest, which is all the parsing that a listing needs.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";

interface Reference {
  readonly file: string;
  readonly name: string;
}

const DECLARATION = /^(?:export )?(?:declare )?(?:abstract )?\w+ (\w+)/;
const LINK = /^(?:import|export) (?:type )?(?:\{(.*)\}|\* as (\w+)) from "(\..*)\.js";/s;

/** A file's statements, without comments and private members. */
function statementsIn(file: string): string[] {
  return readFileSync(file, "utf8")
    .replaceAll(/^ *\/\*\*.*?\*\/\n/gms, "")
    .replaceAll(/^ +(?:private |#private).*\n/gm, "")
    .split(/\n(?=[a-z])/)
    .map((statement) => statement.trim());
}

/** The names that a statement takes from another file, by what it calls them. */
function linksOf(statement: string, from: string): [string, Reference][] {
  const [, list, namespace, module] = LINK.exec(statement) ?? [];
  if (!module) return [];
  const file = join(dirname(from), `${module}.d.ts`);
  if (namespace) return [[namespace, { file, name: "*" }]];
  return list!.split(",").flatMap((item) => {
    const [, name, alias] = /(?:type )?(\w+)(?: as (\w+))?\s*$/.exec(item) ?? [];
    return name ? [[alias ?? name, { file, name }]] : [];
  });
}

/** The names that a file exports, sorted. */
export function exportsOf(file: string): string[] {
  const names = statementsIn(file)
    .filter((statement) => statement.startsWith("export "))
    .flatMap((statement) => {
      if (statement.startsWith("export * from")) throw new Error(`${file} must list its exports.`);
      const linked = linksOf(statement, file).map(([name]) => name);
      return linked.length > 0 ? linked : (DECLARATION.exec(statement)?.[1] ?? []);
    });
  return [...new Set(names)].sort();
}

/** The declarations of all that `files` export and of every type that those mention, by name. */
export function declarationsReachedFrom(files: readonly string[]): string[] {
  const found = new Map<string, { name: string; text: string }>();

  function visit({ file, name }: Reference): void {
    if (found.has(`${file} ${name}`)) return;
    if (name === "*") {
      for (const member of exportsOf(file)) visit({ file, name: member });
      return;
    }
    const statements = statementsIn(file);
    const text = statements
      .filter((statement) => !LINK.test(statement) && DECLARATION.exec(statement)?.[1] === name)
      .map((statement) => statement.replace(/^(export )?(declare )?/, ""))
      .join("\n");
    found.set(`${file} ${name}`, { name, text });

    const link = new Map(statements.flatMap((statement) => linksOf(statement, file))).get(name);
    if (link) visit(link);
    for (const [, mentioned] of text.matchAll(/(?:typeof |\b(?=[A-Z]))(\w+)/g)) {
      visit({ file, name: mentioned! });
    }
    for (const [, module, mentioned] of text.matchAll(/import\("(\..*?)\.js"\)\.(\w+)/g)) {
      visit({ file: join(dirname(file), `${module}.d.ts`), name: mentioned! });
    }
  }

  for (const file of files) visit({ file, name: "*" });
  return [...found.values()]
    .filter(({ text }) => text !== "")
    .sort((a, b) => a.name.localeCompare(b.name, "en"))
    .map(({ text }) => text);
}
