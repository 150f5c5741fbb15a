// Bundles the live page into `dist/page-assets.js`, a module of strings, so that the server needs
// no file beside it and has none to give away.
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { build } from "esbuild";

async function bundle(path) {
  const options = { bundle: true, minify: true, format: "esm", target: "es2022", write: false };
  const { outputFiles } = await build({ ...options, entryPoints: [path] });
  return outputFiles[0].text;
}

const assets = {
  html: await readFile("src/page/index.html", "utf8"),
  script: await bundle("src/page/main.ts"),
  style: await bundle("src/page/page.css"),
};

await mkdir("dist", { recursive: true });
await writeFile("dist/page-assets.js", `export default ${JSON.stringify(assets)};\n`);
await writeFile(
  "dist/page-assets.d.ts",
  'declare const assets: Record<"html" | "script" | "style", string>;\nexport default assets;\n',
);
