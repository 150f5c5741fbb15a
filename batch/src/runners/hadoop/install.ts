import { existsSync, readdirSync, realpathSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import { WindrowError } from "@windrow/core/errors";

/** The variables that may name Hadoop's folder, in the order that mrjob tries them. */
const HOME_VARIABLES = ["HADOOP_PREFIX", "HADOOP_HOME", "HADOOP_INSTALL", "HADOOP_MAPRED_HOME"];
/** Where distributions keep the jar, outside Hadoop's own folder. */
const JAR_FOLDERS = ["/usr/lib/hadoop-mapreduce", "/home/hadoop/contrib"];
const STREAMING_JAR = /^hadoop.*streaming(?!.*(sources|tests?|javadoc)).*\.jar$/;
const MAX_SEARCH_DEPTH = 5;

export function findHadoopBin(given: string | undefined, env = process.env): string {
  const onPath = (name: string) => (env.PATH ?? "").split(delimiter).map((it) => resolve(it, name));
  const candidates =
    given === undefined
      ? [...homesIn(env).map((home) => join(home, "bin/hadoop")), ...onPath("hadoop")]
      : [resolve(given), ...onPath(given)].slice(given.includes("/") ? 0 : 1);
  const bin = candidates.find((path) => existsSync(path));
  if (bin) return bin;
  throw new WindrowError(
    given === undefined
      ? "There is no hadoop command; set HADOOP_HOME, or give --hadoop-bin."
      : `There is no file ${given}; check --hadoop-bin.`,
  );
}

export function findStreamingJar(
  given: string | undefined,
  bin: string,
  env = process.env,
): string {
  if (given !== undefined) {
    if (existsSync(given)) return resolve(given);
    throw new WindrowError(`There is no file ${given}; check --hadoop-streaming-jar.`);
  }
  const besideBin = dirname(dirname(realpathSync(bin)));
  for (const home of [...homesIn(env), besideBin, ...JAR_FOLDERS]) {
    const jar = searchForJar(home);
    if (jar) return jar;
  }
  throw new WindrowError(
    "There is no hadoop-streaming jar under HADOOP_HOME; give --hadoop-streaming-jar.",
  );
}

function homesIn(env: NodeJS.ProcessEnv): string[] {
  return HOME_VARIABLES.flatMap((name) => (env[name] ? resolve(env[name]) : []));
}

/** The one that is nearest the top. */
function searchForJar(home: string): string | undefined {
  let folders = [home];
  for (let depth = 0; depth < MAX_SEARCH_DEPTH; depth++) {
    const entries = folders.flatMap(entriesOf);
    const jar = entries.find(({ name }) => STREAMING_JAR.test(name));
    if (jar) return join(jar.parentPath, jar.name);
    folders = entries.filter((it) => it.isDirectory()).map((it) => join(it.parentPath, it.name));
  }
  return undefined;
}

function entriesOf(folder: string) {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}
