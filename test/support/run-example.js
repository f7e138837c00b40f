import { spawnSync } from "node:child_process";

/** Runs a file of examples/ as `npx tsx` does. */
export function runExample(file, ...args) {
  return spawnSync(process.execPath, ["--import", "tsx", `examples/${file}`, ...args], {
    encoding: "utf8",
    env: { ...process.env, FORCE_COLOR: "0" },
  });
}

/** What a recipe prints, if it succeeds in silence. */
export function printedBy(recipe, ...args) {
  const { status, stdout, stderr } = runExample(`recipes/${recipe}.ts`, ...args);
  if (status !== 0 || stderr) throw new Error(stderr.match(/^\w*Error.*/m)?.[0] ?? stderr);
  return stdout;
}
