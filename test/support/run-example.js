import { spawnSync } from "node:child_process";

/** Runs a file of examples/ as `npx tsx` does. */
export function runExample(file, ...args) {
  return spawnSync(process.execPath, ["--import", "tsx", `examples/${file}`, ...args], {
    encoding: "utf8",
    env: { ...process.env, FORCE_COLOR: "0" },
  });
}
