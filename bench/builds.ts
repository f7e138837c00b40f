// What the benchmark runs is bundled first. A TypeScript loader would change what is measured: it
// detaches a buffer, after which V8 checks every typed array for that.

import { execFileSync, execSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "rolldown";

const PACKAGES = /^[^./]/;

async function bundleForNode(input: string, file: string): Promise<void> {
  await build({ input: resolve(input), external: PACKAGES, platform: "node", output: { file } });
}

export async function buildRows(): Promise<string> {
  const file = "build/bench/in-node.js";
  await bundleForNode("bench/in-node.ts", file);
  return file;
}

/** The series are a file of their own, which the script loads anew for each point. */
export async function buildSweep(): Promise<string> {
  await bundleForNode("bench/sweep/series.ts", "build/sweep/series.js");
  await bundleForNode("bench/sweep/in-node.ts", "build/sweep/in-node.js");
  return "build/sweep/in-node.js";
}

export async function buildPeers(): Promise<void> {
  if (spawnSync("npm", ["ls"], { cwd: "bench/peers" }).status !== 0)
    execSync("npm ci --ignore-scripts", { cwd: "bench/peers" });
  await bundleForNode("bench/peers/peers.ts", "bench/peers/build/peers.js");
}

export async function buildBrowserScript(input = "bench/in-browser.ts"): Promise<string> {
  const { output } = await build({
    input,
    write: false,
    // The peers' paths lead to declarations.
    tsconfig: false,
    // In a `var`, an array would not be a constant to V8.
    output: { topLevelVar: false },
  });
  return output[0].code;
}

/** A shallow clone may lack it. */
export function hasRevision(revision: string): boolean {
  return spawnSync("git", ["cat-file", "-e", revision]).status === 0;
}

/** Builds another commit with our tools, and returns the URL of its entry point. */
export function buildRevision(revision: string): string {
  const commit = execFileSync("git", ["rev-parse", "--verify", `${revision}^{commit}`]);
  const hash = String(commit).trim();
  const cwd = resolve("build", hash);
  if (!existsSync(cwd)) {
    mkdirSync(cwd);
    const input = execFileSync("git", ["archive", hash], { maxBuffer: 2 ** 28 });
    execFileSync("tar", ["-x"], { cwd, input });
    symlinkSync(resolve("node_modules"), resolve(cwd, "node_modules"));
  }
  execSync("npm run -s build", { cwd });
  return pathToFileURL(resolve(cwd, "dist/index.js")).href;
}
