// Where the rows run: each in a new process, or in a new browser.

import { execFileSync } from "node:child_process";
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
  const args = [script, name, JSON.stringify(settings)];
  return JSON.parse(execFileSync(node, args, { encoding: "utf8" }));
}

export interface Runtime {
  readonly name: string;
  /** A job's speed against plain JS. */
  speedOf(job: string): Promise<number>;
}

/** "Node 24" or "Firefox 140". */
export function withVersion(name: string, program: string): string {
  const output = execFileSync(program, ["--version"], { encoding: "utf8", stdio: "pipe" });
  return `${name} ${/\d+/.exec(output)}`;
}

/** `test/package/install-nodes.sh` installs this one. */
const NODE_24 = process.env.NODE_24_PATH ?? "build/node/24/bin/node";

/** Those that are installed, beside the Node that runs the benchmark. */
export async function otherRuntimes(script: string, isCheck: boolean): Promise<Runtime[]> {
  const page = await buildBrowserScript();
  const inNode24: Runtime["speedOf"] = async (job) =>
    runRow(script, `job-${job}`, { isCheck }, NODE_24)[0]?.figure;
  const inBrowser =
    (browser: Browser): Runtime["speedOf"] =>
    (job) =>
      runInBrowser(browser, page, `job=${job}${isCheck ? "&check" : ""}`);
  const wanted = [
    ["Node", existsSync(NODE_24) ? NODE_24 : undefined, inNode24],
    ["Chromium", findBrowser("chromium"), inBrowser("chromium")],
    ["Firefox", findBrowser("firefox"), inBrowser("firefox")],
  ] as const;
  return wanted.flatMap(([name, program, speedOf]) => {
    if (program) return [{ name: withVersion(name, program), speedOf }];
    console.log(`Skipping ${name === "Node" ? "Node 24" : name}, which is not installed.`);
    return [];
  });
}
