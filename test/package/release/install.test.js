import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { inject, test } from "vitest";
import { compilePages, expectToPrint } from "../pages.js";
import { createProject, REPO } from "../tools.js";

test("the README's example works from a git URL of the last commit", () => {
  const url = `git+${pathToFileURL(REPO)}`;
  const project = createProject(join(inject("project"), "../from-git"), [url]);
  compilePages(["README.md"], project);
  expectToPrint("README.md", project);
});
