// The code on a page of the manual.

import { readFileSync } from "node:fs";
import { resolve } from "node:path";

/** The blocks of code on a page, or those in one language. The path counts from the repository. */
export function blocksOf(page, language) {
  const text = readFileSync(resolve(import.meta.dirname, "../..", page), "utf8");
  const blocks = Array.from(text.matchAll(/^```(\w*)\n(.*?)\n```/gms), ([, name, code]) => ({
    name,
    code,
  }));
  return language ? blocks.filter(({ name }) => name === language) : blocks;
}

/** Its TypeScript blocks, as one program. */
export function codeOf(page) {
  return blocksOf(page, "ts")
    .map(({ code }) => code)
    .join("\n");
}
