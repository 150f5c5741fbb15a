// Writes `dist/types`: the declarations that the public entries reach, and no others, so that
// users never compile Windrow's internals or need the types of its dependencies.
// A module is named by its path there, as in `core/errors`.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { posix } from "node:path";

/** The compiler starts each statement, or its comment, at the margin and indents the rest. */
const STATEMENT = /^(\/\*\*.*?\*\/\n)?([a-z].*?)\n(?=[a-z/]|$(?!\n))/gms;
const LINK = /^((?:import|export)(?: type)?) (?:\{(.*)\}|(.*?))(?: from "(.*)")?;$/s;
const DECLARATION = /^(?:export )?(?:declare )?(?:abstract )?\w+ (\w+)/;
/** Any word but the name of a member or a parameter. */
const MENTION = /\b\w+\b(?!\??[:(])/g;
const INLINE_IMPORT = /import\("(.*?)"\)\.(\w+)/g;
/** A member that other modules need, but users must not count on. */
const INTERNAL_MEMBER = /^ +\/\*\* @internal \*\/\n.*\n/gm;
const EVERY_EXPORT = "*";

/** The module that `specifier` means, unless that is another package's. */
function resolveModule(specifier, importer) {
  if (specifier.startsWith("@windrow/")) {
    const file = import.meta.resolve(specifier);
    return /(\w+)\/dist(\/(?:(?!\/dist\/).)*)\.js$/.exec(file).slice(1).join("");
  }
  if (specifier.startsWith(".")) return posix.join(importer, "..", specifier.replace(/\.js$/, ""));
}

/** One binding for each name that an import or export statement lists. */
function bindingsOfLink([, keyword, list, single, specifier], module) {
  const items = list?.split(",").map((item) => item.trim()) ?? [single];
  const from = specifier ? ` from "${specifier}"` : "";
  const source = specifier ? resolveModule(specifier, module) : module;
  return items.filter(Boolean).map((item) => {
    const words = item.replace(/^type /, "").split(" as ");
    const text = `${keyword} ${list ? `{ ${item} }` : item}${from};`;
    return { name: words.at(-1), text, needs: source ? [[source, words[0]]] : [] };
  });
}

function bindingOfDeclaration(comment, code, module) {
  const bare = code.replaceAll(/\/\*\*.*?\*\//gs, "");
  const neighbours = bare.match(MENTION).map((name) => [module, name]);
  const imports = [...bare.matchAll(INLINE_IMPORT)]
    .map(([, specifier, name]) => [resolveModule(specifier, module), name])
    .filter(([source]) => source);
  const name = DECLARATION.exec(code)?.[1];
  return { name, text: comment + code, needs: [...neighbours, ...imports] };
}

/** Each name that a module declares or links, with its text and the names that it needs. */
function readBindings(module) {
  const text = readFileSync(`${module.replace("/", "/dist/")}.d.ts`, "utf8");
  const statements = text.replaceAll(INTERNAL_MEMBER, "").matchAll(STATEMENT);
  return [...statements].flatMap(([, comment = "", code]) => {
    const isLink = /^(import |export (type )?[{*])/.test(code);
    const bindings = isLink
      ? bindingsOfLink(LINK.exec(code), module)
      : [bindingOfDeclaration(comment, code, module)];
    const isExported = code.startsWith("export ");
    return bindings.map((binding) => ({ ...binding, isExported, isReached: false }));
  });
}

function writeModule(module, bindings) {
  const relink = (match, lead, specifier) => {
    const target = resolveModule(specifier, module);
    if (!target) return match;
    const path = posix.relative(posix.dirname(module), target);
    return `${lead}"${path.startsWith(".") ? path : `./${path}`}.js"`;
  };
  const statements = bindings.filter(({ isReached }) => isReached).map(({ text }) => text);
  const linked = statements.join("\n").replaceAll(/(from |import\()"(.*?)"/g, relink);
  mkdirSync(posix.dirname(`dist/types/${module}`), { recursive: true });
  // Without an export statement, a declaration file exports all that it declares.
  writeFileSync(`dist/types/${module}.d.ts`, `${linked}\nexport {};\n`);
}

export function bundleTypes(entries) {
  const modules = new Map();
  const reach = (module, name) => {
    if (!modules.has(module)) modules.set(module, readBindings(module));
    for (const binding of modules.get(module)) {
      const isMeant = name === EVERY_EXPORT ? binding.isExported : binding.name === name;
      if (!isMeant || binding.isReached) continue;
      binding.isReached = true;
      for (const need of binding.needs) reach(...need);
    }
  };
  for (const entry of entries) reach(entry, EVERY_EXPORT);
  for (const [module, bindings] of modules) writeModule(module, bindings);
}
