// The TypeScript blocks of a page make one program. A comment after a `console.log` is what it prints.

import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, inject, test } from "vitest";
import { isBroken, linksIn } from "./links.js";
import { createProject, REPO, run, typeCheck } from "./tools.js";

function codeOf(page) {
  const blocks = readFileSync(join(REPO, page), "utf8").matchAll(/^```ts\n(.*?)^```/gms);
  return Array.from(blocks, ([, code]) => code).join("\n");
}

function expectToWork(page, project) {
  const code = codeOf(page);
  writeFileSync(join(project, "page.ts"), code);
  expect(typeCheck(project, ["page.ts"])).toBe("");
  const printed = Array.from(
    code.matchAll(/console\.log\(.*\); +\/\/ (.*)/g),
    ([, line]) => `${line}\n`,
  );
  expect(printed.length).toBeGreaterThan(0);
  expect(run(process.execPath, ["page.js"], project)).toBe(printed.join(""));
}

const docs = readdirSync(join(REPO, "docs")).filter((file) => file.endsWith(".md"));
const pages = ["README.md", ...docs.map((file) => `docs/${file}`)];

test("no page has a broken link", () => {
  expect(pages.flatMap((page) => linksIn(join(REPO, page))).filter(isBroken)).toEqual([]);
});

test.each(pages.filter(codeOf))("the code of %s type-checks, and prints what it says", (page) => {
  expectToWork(page, inject("project"));
});

test.each([
  ["20", ["es2022"]],
  ["20", ["es2022", "dom"]],
  ["24", ["es2022"]],
  ["24", ["es2022", "dom"]],
])("Node streams are read with @types/node %s and the libraries %j", (version, lib) => {
  const project = inject("project");
  const [, code] = readFileSync(join(REPO, "docs/streams.md"), "utf8").match(
    /```typescript\n(.*?)```/s,
  );
  const records = `import { queryRecordStream, recordType } from "enumwire";
    queryRecordStream(recordType({ n: { type: "u8" } }, { stride: 1 }), createReadStream("kinds.bin"));`;
  writeFileSync(join(project, "stream.ts"), code + records);
  writeFileSync(join(project, "kinds.bin"), Uint8Array.of(2, 2));
  const typeRoots = [join(import.meta.dirname, "node_modules/@types")];
  const options = { lib, typeRoots, types: [`node-${version}`], skipLibCheck: true };
  expect(typeCheck(project, ["stream.ts"], options)).toBe("");
  expect(run(process.execPath, ["stream.js"], project)).toBe("Map(1) { 'Quote' => 2 }\n");
});

test("the README's example works from a git URL of the last commit", () => {
  const url = `git+${pathToFileURL(REPO)}`;
  expectToWork("README.md", createProject(join(inject("project"), "../from-git"), [url]));
});
