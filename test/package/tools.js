import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";

/** The folder whose package has the tools that these tests run. */
export const TOOLS = import.meta.dirname;
export const REPO = join(TOOLS, "../..");

/** Where `release/install-nodes.sh` puts them. */
export const NODE_20 = join(REPO, "build/node/20.19/bin/node");
export const NODE_24 = join(REPO, "build/node/24/bin/node");
export const SPARK_PYTHON = join(REPO, "build/node/spark/bin/python");
export const ARM64_ROOT = join(REPO, "build/node/arm64");

/** Returns what the program printed, and throws all of that if it fails. */
export function run(program, args, cwd, variables = {}) {
  const quiet = {
    FORCE_COLOR: undefined,
    NO_COLOR: "1",
    DENO_NO_UPDATE_CHECK: "1",
    DO_NOT_TRACK: "1",
  };
  const env = { ...process.env, ...quiet, ...variables };
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    cwd,
    env,
    encoding: "utf8",
    maxBuffer: 2 ** 26,
  });
  if (status !== 0) throw new Error(`${program} ${args.join(" ")}\n${error ?? stdout + stderr}`);
  return stdout;
}

/** Runs a line of the manual. If a command were missing, npx must not fetch another. */
export function shell(line, cwd, variables) {
  return run("sh", ["-c", line], cwd, { npm_config_yes: "false", ...variables });
}

/** The file behind a command of a package that is installed under `root`. */
export function bin(name, command = name, root = TOOLS) {
  const folder = join(root, "node_modules", name);
  const { bin: files } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  return join(folder, files[command] ?? files);
}

export function emptyProject(folder) {
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  return folder;
}

export function createProject(folder, installArgs) {
  run("npm", ["install", ...installArgs], emptyProject(folder));
  return folder;
}

/** Type-checks strictly, without skipLibCheck, on the oldest TypeScript supported and on ours. */
export function typeCheck(project, files, options = {}) {
  const compilerOptions = {
    strict: true,
    target: "es2022",
    module: "nodenext",
    types: [],
    ...options,
  };
  writeFileSync(join(project, "tsconfig.check.json"), JSON.stringify({ compilerOptions, files }));
  return [bin("typescript-5.4", "tsc"), bin("typescript", "tsc", REPO)]
    .map((tsc) => run(process.execPath, [tsc, "-p", "tsconfig.check.json"], project))
    .join("");
}

/** Options for Playwright, whose own download of a browser is not used. */
export function chromiumOptions() {
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM_PATH ?? onPath.find(existsSync);
  if (!executablePath) throw new Error("Put chromium on the PATH, or set CHROMIUM_PATH");
  return { executablePath, args: ["--disable-quic"] };
}
