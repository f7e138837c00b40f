// Runs the command as a user does, and imports what it prints.

import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "vitest";
import { temporary } from "./temporary.js";

export const DIST = join(import.meta.dirname, "../../dist");

/** A new folder with these files, given by their paths. */
export function folderWith(files) {
  const folder = temporary("");
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

export function enumwire(cwd, ...args) {
  const options = { cwd, encoding: "utf8", maxBuffer: 2 ** 28 };
  const command = join(DIST, "generate.js");
  const { status, stdout, stderr } = spawnSync(process.execPath, [command, ...args], options);
  return { status, stdout, errors: stderr.split("\n").slice(0, -1) };
}

/** The command on all the files. */
export const generate = (files, ...args) =>
  enumwire(folderWith(files), "generate", ...Object.keys(files), ...args);

export async function load(text) {
  const library = JSON.stringify(pathToFileURL(join(DIST, "index.js")));
  const code = text.replace(/ from "enumwire";/, ` from ${library};`);
  return { ...(await import(`data:text/javascript,${encodeURIComponent(code)}`)) };
}

/** The exports of a module of which nothing is refused. */
export function typesOf(files, ...args) {
  const { status, stdout, errors } = generate(files, ...args);
  expect({ status, errors }).toEqual({ status: 0, errors: [] });
  return load(stdout);
}

export const failure = (line) => ({ status: 1, stdout: "", errors: [line] });

/** What strict TypeScript says of the modules. They lie where "enumwire" is found. */
export function typeErrorsOf(name, modules) {
  const folder = join(DIST, "../build", name);
  mkdirSync(folder, { recursive: true });
  const files = modules.map((_text, i) => `module${i}.ts`);
  for (const [i, text] of modules.entries()) writeFileSync(join(folder, files[i]), text);
  const config = { extends: "../../test/types/tsconfig.json", include: [], files };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify(config));
  const tsc = join(DIST, "../node_modules/typescript/bin/tsc");
  const { stdout, stderr } = spawnSync(process.execPath, [tsc, "-p", folder], { encoding: "utf8" });
  return stdout + stderr;
}
