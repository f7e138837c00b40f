// Packs the build and installs the tarball into an empty project, which every test here then uses.

import { cpSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createProject, REPO, run } from "./tools.js";

export function installTarball() {
  const folder = mkdtempSync(join(tmpdir(), "enumwire-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  run("npm", ["pack", "--ignore-scripts", "--pack-destination", folder], REPO);
  const tarball = join(folder, readdirSync(folder)[0]);
  const project = createProject(join(folder, "project"), ["--ignore-scripts", tarball]);
  cpSync(join(import.meta.dirname, "fixtures"), project, { recursive: true });
  return { project, tarball };
}
