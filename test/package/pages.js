// The TypeScript blocks of a page make one program. A comment after a `console.log` is what it prints.

import { writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect } from "vitest";
import { blocksOf, codeOf } from "../support/manual.js";
import { run, shell, typeCheck } from "./tools.js";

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

/** Runs the README's example and its command, in a project that has the package. */
export function expectReadmeToWork(project) {
  compilePages(["README.md"], project);
  expectToPrint("README.md", project);
  writeFileSync(join(project, "protocol.rs"), "#[repr(u8)] pub enum Kind { Quote = 1, Trade }");
  shell(blocksOf("README.md", "sh")[0].code, project);
  expect(typeCheck(project, ["protocol.ts"])).toBe("");
  const program = 'import { Kind } from "./protocol.js"; console.log(Kind.from(2));';
  expect(run(process.execPath, ["--input-type=module", "-e", program], project)).toBe("Trade\n");
}

/** The README's lines that install the package: from the tarball, and then from git. */
export const INSTALL_LINES = blocksOf("README.md", "sh")[1].code.split("\n");
