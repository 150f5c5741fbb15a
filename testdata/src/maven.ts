import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, mkdtemp, rename, rm, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { codeOf, messageOf, WindrowError } from "@windrow/core/errors";

/** Where downloads are kept between runs. */
export function cacheFolder(): string {
  const checkoutCache = fileURLToPath(new URL("../../.cache", import.meta.url));
  return resolve(process.env.WINDROW_CACHE || checkoutCache);
}

/**
 * A folder with the jars of `artifacts`, each `group:artifact:version`, and all they need to run.
 * Maven is run only the first time. The folder appears whole or not at all, so several processes
 * may ask for it at once.
 */
export async function fetchJars(name: string, artifacts: readonly string[]): Promise<string> {
  const digest = createHash("sha256").update(artifacts.join()).digest("hex").slice(0, 8);
  const folder = join(cacheFolder(), `${name}-${digest}`);
  if (existsSync(folder)) return folder;

  await mkdir(cacheFolder(), { recursive: true });
  const project = await mkdtemp(`${folder}.fetching-`);
  try {
    await writeFile(join(project, "pom.xml"), pomOf(artifacts));
    await copyDependencies(project, name);
    await rename(join(project, "jars"), folder);
  } catch (error) {
    const wasFetchedMeanwhile = existsSync(folder);
    if (!wasFetchedMeanwhile) throw error;
  } finally {
    await rm(project, { recursive: true, force: true });
  }
  return folder;
}

async function copyDependencies(project: string, name: string): Promise<void> {
  const args = [
    "--batch-mode",
    "--quiet",
    "dependency:copy-dependencies",
    "-DincludeScope=runtime",
    "-DoutputDirectory=jars",
    // Without file locks, two Mavens can spoil each other's downloads in the local repository.
    "-Daether.syncContext.named.factory=file-lock",
    "-Daether.syncContext.named.nameMapper=file-gav",
  ];
  try {
    await promisify(execFile)("mvn", args, { cwd: project });
  } catch (error) {
    if (codeOf(error) === "ENOENT") {
      throw new WindrowError(`Fetching ${name} needs mvn on the PATH; install Maven and Java 17.`);
    }
    const report = (error as { stdout?: string }).stdout || messageOf(error);
    throw new WindrowError(`Maven could not fetch ${name}:\n${report}`);
  }
}

function pomOf(artifacts: readonly string[]): string {
  const dependencies = artifacts.map((artifact) => {
    const [group, name, version] = artifact.split(":");
    return `
    <dependency>
      <groupId>${group}</groupId><artifactId>${name}</artifactId><version>${version}</version>
    </dependency>`;
  });
  return `<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>windrow</groupId><artifactId>jars</artifactId><version>0</version>
  <dependencies>${dependencies.join("")}
  </dependencies>
</project>
`;
}
