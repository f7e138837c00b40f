// Programs keep working: the examples and the manual of 0.3.0, on this tarball.

import { readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, inject, test } from "vitest";
import { codeOf } from "../../support/manual.js";
import { compilePages, expectToPrint } from "../pages.js";
import { bin, emptyProject, REPO, run, shell } from "../tools.js";

const COMMIT = "31b10b7";

// It lies in the project, and so finds the tarball there.
const folder = join(inject("project"), "last-release");
const tool = (name, command, ...args) =>
  run(process.execPath, [bin(name, command, REPO), ...args], folder);

beforeAll(() => {
  const parts = "README.md docs examples test tsconfig.json tsconfig.build.json";
  shell(`git archive ${COMMIT} ${parts} | tar -x -C "$FOLDER"`, REPO, {
    FOLDER: emptyProject(folder),
  });
  symlinkSync(join(REPO, "node_modules"), join(folder, "node_modules"));
});

test("its examples type-check", () => {
  expect(tool("typescript", "tsc")).toBe("");
});

test("its examples pass their own tests", () => {
  const names = ["las", "recipes", "formats", "images", "mavlink"];
  expect(tool("vitest", "vitest", "run", "-c", "test/programs/vitest.config.js", ...names)).toMatch(
    /Test Files +6 passed/,
  );
});

test("the code of its manual type-checks, and prints what it says", () => {
  // It shows one result that was wrong: a condition on floats is now rounded as they are.
  const queries = join(folder, "docs/queries.md");
  writeFileSync(
    queries,
    readFileSync(queries, "utf8").replace("0.8 } }).count()); // 0", "0.8 } }).count()); // 2"),
  );
  const docs = readdirSync(join(folder, "docs")).filter((file) => file.endsWith(".md"));
  const pages = ["../README.md", ...docs].map((file) => join(folder, "docs", file)).filter(codeOf);
  compilePages(pages, folder);
  for (const page of pages) expectToPrint(page, folder);
});
