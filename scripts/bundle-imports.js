// A package offers each of its folders through an `index.ts`. Importing that would load the whole
// folder, so in the bundle every import is pointed at the module that defines the name.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { relative, resolve } from "node:path";

const STATIC_IMPORT = /^import \{([^}]*)\} from "(@windrow\/\w+\/[^"]+)";$/gm;
const DYNAMIC_IMPORT = /(\{ (\w+) \} = await import\()"(@windrow\/\w+\/[^"]+)"/g;
const REEXPORT = /^export \{([^}]*)\} from "(.*)";$/gm;

/** The specifier by which `importer` reaches the module that defines `name`. */
function sourceOf(name, specifier, importer) {
  const index = createRequire(importer).resolve(specifier);
  if (!index.endsWith("index.js")) return specifier;
  const [, , path] = [...readFileSync(index, "utf8").matchAll(REEXPORT)].find(([, names]) =>
    names.split(/[\s,]+/).includes(name),
  );
  return `./${relative(resolve(importer, ".."), resolve(index, "..", path))}`;
}

export const directImports = {
  name: "direct-imports",
  transform(code, importer) {
    const importOf = (item, specifier) =>
      `import { ${item} } from "${sourceOf(item.split(" ")[0], specifier, importer)}";`;
    return code
      .replaceAll(STATIC_IMPORT, (_, list, specifier) =>
        list
          .match(/\w+(?: as \w+)?/g)
          .map((item) => importOf(item, specifier))
          .join(" "),
      )
      .replaceAll(
        DYNAMIC_IMPORT,
        (_, lead, name, specifier) => `${lead}"${sourceOf(name, specifier, importer)}"`,
      );
  },
};
