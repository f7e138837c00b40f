// The command, as the tarball installs it.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, inject, test } from "vitest";
import { blocksOf } from "../support/manual.js";
import { createProject, REPO, run, shell, typeCheck } from "./tools.js";

const KEY_PRESS = `#include <linux/input.h>
  #include <stdio.h>
  int main(void) {
    struct input_event events[] = {
      { .type = EV_KEY, .code = KEY_A, .value = 1 }, { .type = EV_SYN },
      { .type = EV_KEY, .code = KEY_A, .value = 0 }, { .type = EV_SYN },
    };
    return fwrite(events, sizeof events, 1, fopen("events.bin", "wb")) != 1;
  }`;

test("in an empty folder, the manual's command and five lines read input events", () => {
  const folder = createProject(join(inject("project"), "../empty"), [inject("tarball")]);
  const [command, code, check] = blocksOf("docs/generate.md").map((block) => block.code);
  writeFileSync(join(folder, "press.c"), KEY_PRESS);
  writeFileSync(join(folder, "main.js"), code);
  shell(`cc press.c -o press && ./press && ${command}`, folder);
  expect(code.split("\n")).toHaveLength(5);
  expect(shell("node main.js", folder)).toBe(`${code.split("; // ")[1]}\n`);
  expect(shell(check, folder)).toBe("");
  expect(() => shell(`${check} -- -m32`, folder)).toThrow("input.mjs:1: the module is out of date");
});

test("its modules pass the oldest and the newest TypeScript", () => {
  const project = inject("project");
  const inputs = {
    rust: join(REPO, "test/programs/sources/rows.rs"),
    c: "/usr/include/linux/perf_event.h",
  };
  for (const [name, file] of Object.entries(inputs))
    run("npx", ["--no", "enumwire", "generate", file, "-o", `${name}.ts`], project);
  expect(
    typeCheck(project, ["rust.ts", "c.ts"], { declaration: true, outDir: "out", rootDir: "." }),
  ).toBe("");
});
