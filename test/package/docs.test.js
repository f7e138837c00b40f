import { cpSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { beforeAll, expect, inject, test } from "vitest";
import { blocksOf, codeOf } from "../support/manual.js";
import { isBroken, linksIn } from "./links.js";
import { compilePages, expectReadmeToWork, expectToPrint, INSTALL_LINES } from "./pages.js";
import { emptyProject, REPO, shell } from "./tools.js";

const docs = readdirSync(join(REPO, "docs")).filter((file) => file.endsWith(".md"));
const pages = ["README.md", ...docs.map((file) => `docs/${file}`)];

beforeAll(() => compilePages(pages.filter(codeOf), inject("project")));

test("no page has a broken link", () => {
  expect(pages.flatMap((page) => linksIn(join(REPO, page))).filter(isBroken)).toEqual([]);
});

test("imports point down the manual's list of folders", () => {
  const table = readFileSync(join(REPO, "docs/contributing.md"), "utf8").split("## Folders")[1];
  const order = Array.from(table.matchAll(/`src\/(\w+)\/`/g), ([, folder]) => folder);
  const files = readdirSync(join(REPO, "src"), { recursive: true }).filter((file) =>
    /\/.*\.ts$/.test(file),
  );
  const rankOf = (file) => order.indexOf(file.split("/")[0]);
  const upward = files.flatMap((file) => {
    const imports = readFileSync(join(REPO, "src", file), "utf8").matchAll(/from "(\.[^"]+)"/g);
    const targets = Array.from(imports, ([, path]) => join(file, "..", path));
    return targets
      .filter((target) => rankOf(target) < rankOf(file))
      .map((target) => [file, target]);
  });
  expect([files.filter((file) => rankOf(file) < 0), upward]).toEqual([[], []]);
});

test.each(pages.filter(codeOf))("the code of %s type-checks, and prints what it says", (page) => {
  expectToPrint(page, inject("project"));
});

test("every other block of code has a test of its own", () => {
  const others = pages.flatMap((page) =>
    blocksOf(page).flatMap(({ name }) => (["ts", "text"].includes(name) ? [] : `${page} ${name}`)),
  );
  expect(others).toEqual([
    // Below, and in release/install.test.js. The last is what .ci/run does.
    ...Array(3).fill("README.md sh"),
    // In generate.test.js.
    ...["sh", "js", "sh"].map((name) => `docs/generate.md ${name}`),
    // In release/spark.test.js.
    "docs/recipes.md sh",
    // In streams.test.js.
    ...Array(2).fill("docs/streams.md typescript"),
  ]);
});

test("the README's tarball installs, and then its example, its command and a recipe run", () => {
  const [tarball, project] = [
    inject("tarball"),
    emptyProject(join(inject("project"), "../readme")),
  ];
  cpSync(tarball, join(project, basename(tarball)));
  shell(`${INSTALL_LINES[0]} && npm install --ignore-scripts tsx ws`, project);
  expectReadmeToWork(project);
  cpSync(
    join(project, "node_modules/enumwire/examples/recipes/websocket.ts"),
    join(project, "copy.ts"),
  );
  expect(shell("npx tsx copy.ts", project)).toContain("The client got");
});
