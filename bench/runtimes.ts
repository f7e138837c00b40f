// Where the rows run: each in a new process, or in a new browser.

import { execFileSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { type Browser, findBrowser, runInBrowser } from "./browser.js";
import { buildBrowserScript } from "./builds.js";
import type { Result, Settings } from "./result.js";

export function runRow(
  script: string,
  name: string,
  settings: Settings,
  node = process.execPath,
): Result[] {
  // In some runs V8 takes this loop's objects for long-lived, which slows both sides and flatters ours.
  const flags = name === "job-objects" ? ["--no-allocation-site-pretenuring"] : [];
  const args = [...flags, script, name, JSON.stringify(settings)];
  // A peer may print lines of its own first.
  const lines = execFileSync(node, args, { encoding: "utf8" }).trimEnd().split("\n");
  return JSON.parse(lines[lines.length - 1]);
}

export interface Runtime {
  readonly name: string;
  readonly isNode: boolean;
  /** A job's speed against the fastest loop. */
  speedOf(job: string): Promise<number>;
  /** Shows that jobs run there, and give the right answers. */
  check(): Promise<unknown>;
}

/** "Node 24" or "Firefox 140". */
export function withVersion(name: string, program: string): string {
  const output = execFileSync(program, ["--version"], { encoding: "utf8", stdio: "pipe" });
  return `${name} ${/\d+/.exec(output)}`;
}

/** `test/package/release/install-nodes.sh` installs this one. */
const NODE_24 = process.env.NODE_24_PATH ?? "build/node/24/bin/node";

export function hasNumPy(): boolean {
  const isThere = spawnSync("python3", ["-c", "import numpy"]).status === 0;
  if (!isThere) console.log("Skipping a row of NumPy, which is not installed.");
  return isThere;
}

/** Those that are installed, beside the Node that runs the benchmark. */
export async function otherRuntimes(script: string): Promise<Runtime[]> {
  const page = await buildBrowserScript();
  const node24: Omit<Runtime, "name"> = {
    isNode: true,
    speedOf: async (job) =>
      runRow(script, `job-${job}`, { isCheck: false, isBrief: true }, NODE_24)[0].figure,
    check: async () => runRow(script, "job-file", { isCheck: true }, NODE_24),
  };
  const inBrowser = (browser: Browser): Omit<Runtime, "name"> => ({
    isNode: false,
    speedOf: (job) => runInBrowser(browser, page, `job=${job}`),
    check: () => runInBrowser(browser, page),
  });
  const wanted = [
    ["Node", existsSync(NODE_24) ? NODE_24 : undefined, node24],
    ["Chromium", findBrowser("chromium"), inBrowser("chromium")],
    ["Firefox", findBrowser("firefox"), inBrowser("firefox")],
  ] as const;
  return wanted.flatMap(([name, program, runtime]) => {
    if (program) return [{ name: withVersion(name, program), ...runtime }];
    console.log(`Skipping ${name === "Node" ? "Node 24" : name}, which is not installed.`);
    return [];
  });
}

/** Compares a tool that reads and writes objects in Chromium, if that is installed. */
export async function codecsInChromium(): Promise<
  { name: string; speedsOf(tool: string): Promise<number[]> } | undefined
> {
  const program = findBrowser("chromium");
  if (!program) return undefined;
  const page = await buildBrowserScript("bench/peers/in-browser.ts");
  return {
    name: withVersion("Chromium", program),
    speedsOf: (tool) => runInBrowser("chromium", page, `tool=${tool}`),
  };
}
