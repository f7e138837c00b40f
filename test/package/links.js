// The links of a Markdown page to files and headings.

import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

export function linksIn(page) {
  const links = readFileSync(page, "utf8").matchAll(/\]\(([\w./-]*)(?:#([\w-]+))?\)/g);
  return Array.from(links, ([, path, anchor]) => ({
    file: path ? join(dirname(page), path) : page,
    anchor,
  }));
}

function anchorsIn(page) {
  const headings = readFileSync(page, "utf8").matchAll(/^#+ (.*)/gm);
  const anchorOf = (text) => text.replace(/[^\w -]/g, "").replaceAll(" ", "-");
  return Array.from(headings, ([, text]) => anchorOf(text.toLowerCase()));
}

export function isBroken({ file, anchor }) {
  return !existsSync(file) || (anchor !== undefined && !anchorsIn(file).includes(anchor));
}
