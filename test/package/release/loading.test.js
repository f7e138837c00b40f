import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "@babel/core";
import { build } from "esbuild";
import { expect, inject, test } from "vitest";
import { ON_WASM } from "../expected.js";
import { bin, NODE_20, run, TOOLS } from "../tools.js";

const project = inject("project");
const installed = join(project, "node_modules/enumwire");
const node = (...args) => run(process.execPath, args, project);

test.each(["node", "jsdom"])("Jest's default set-up, in its %s environment", (name) => {
  const environment = join(TOOLS, `node_modules/jest-environment-${name}`);
  const output = node(bin("jest"), "jest/", "--env", environment, "--json", "--no-cache");
  expect(JSON.parse(output)).toMatchObject({ success: true, numPassedTests: 3 });
});

test("loading needs no global beyond ECMAScript's, and changes none", () => {
  const expected = { isUnchanged: true, engine: "js", counts: [["A", 100]] };
  expect(JSON.parse(node("bare.cjs"))).toEqual(expected);
});

test("the import and require forms work together", () => {
  const args = ["--no-experimental-require-module", "two-copies.js", "enumwire"];
  expect(run(NODE_20, args, project)).toBe("wasm wasm\n");
});

test("two installs work together", () => {
  cpSync(installed, join(project, "node_modules/second"), { recursive: true });
  expect(node("two-copies.js", "second")).toBe("wasm wasm\n");
});

test.each(["index.js", "index.cjs"])(
  "%s works after React Native's Babel preset",
  async (entry) => {
    const folder = join(project, `babel-${entry}`);
    cpSync(join(installed, "dist"), folder, { recursive: true });
    symlinkSync(join(TOOLS, "node_modules"), join(folder, "node_modules"));
    writeFileSync(join(folder, "package.json"), "{}");
    for (const name of readdirSync(folder).filter((file) => /\.c?js$/.test(file))) {
      const filename = join(folder, name);
      const options = {
        filename,
        cwd: TOOLS,
        presets: ["@react-native/babel-preset"],
      };
      writeFileSync(filename, transformSync(readFileSync(filename, "utf8"), options).code);
    }
    const outfile = join(folder, "program.cjs");
    const alias = { enumwire: join(folder, entry) };
    await build({ entryPoints: [join(project, "print.js")], outfile, alias, bundle: true });
    expect(JSON.parse(node(outfile))).toEqual(ON_WASM);
  },
);
