// The TypeScript blocks of a page make one program. A comment after a `console.log` is what it prints.

import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect } from "vitest";
import { REPO, run, typeCheck } from "./tools.js";

export function codeOf(page) {
  const blocks = readFileSync(join(REPO, page), "utf8").matchAll(/^```ts\n(.*?)^```/gms);
  return Array.from(blocks, ([, code]) => code).join("\n");
}

export const programOf = (page, extension) => `page-${basename(page, ".md")}.${extension}`;

/** Compiles them together, since a compiler takes longer to start than to check a page. */
export function compilePages(pages, project) {
  for (const page of pages) writeFileSync(join(project, programOf(page, "ts")), codeOf(page));
  const programs = pages.map((page) => programOf(page, "ts"));
  expect(typeCheck(project, programs)).toBe("");
}

export function expectToPrint(page, project) {
  const printed = Array.from(
    codeOf(page).matchAll(/console\.log\(.*\); +\/\/ (.*)/g),
    ([, line]) => `${line}\n`,
  );
  expect(printed.length).toBeGreaterThan(0);
  expect(run(process.execPath, [programOf(page, "js")], project)).toBe(printed.join(""));
}
