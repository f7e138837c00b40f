// The README's lines for a git URL, on the last commit. npm 12 and pnpm refuse git by default.

import { delimiter, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, inject, test } from "vitest";
import { expectReadmeToWork, INSTALL_LINES } from "../pages.js";
import { emptyProject, NODE_24, REPO, shell } from "../tools.js";

const inTemporary = (name) => join(inject("project"), "..", name);
const folders = [inTemporary("managers/node_modules/.bin"), dirname(NODE_24), process.env.PATH];
const NEWEST = { PATH: folders.join(delimiter) };

beforeAll(
  () => void shell("npm install npm@12 pnpm@12", emptyProject(inTemporary("managers")), NEWEST),
);

test.each([
  ["this npm", INSTALL_LINES[1], {}],
  ["npm 12", INSTALL_LINES[1], NEWEST],
  ["pnpm 12", INSTALL_LINES[2], NEWEST],
])("with %s, the README's example and its command run", (name, line, variables) => {
  const project = emptyProject(inTemporary(name.replace(" ", "-")));
  const URL_OF_CLONE = `git+${pathToFileURL(REPO)}`;
  shell(line.replaceAll("git+file:///path/to/enumwire", '"$URL_OF_CLONE"'), project, {
    ...variables,
    URL_OF_CLONE,
  });
  expectReadmeToWork(project);
});
