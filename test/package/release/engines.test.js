// The kernels on other JavaScript engines, and on another processor.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { beforeAll, expect, inject, test } from "vitest";
import { runInBrowser } from "../../../bench/browser.ts";
import { ARM64_ROOT, run } from "../tools.js";

const project = inject("project");
let script;

beforeAll(async () => {
  const { outputFiles } = await build({
    entryPoints: [join(import.meta.dirname, "sample/main.js")],
    alias: {
      enumwire: join(project, "node_modules/enumwire/dist/index.js"),
      vitest: join(import.meta.dirname, "sample/vitest.js"),
    },
    bundle: true,
    // The tests are side effects, which the package says that it has none of.
    ignoreAnnotations: true,
    // fast-check looks for this as it loads, and a shell has none.
    banner: { js: "globalThis.clearTimeout ??= () => {};" },
    format: "esm",
    write: false,
  });
  script = outputFiles[0].text;
  const report = "(globalThis.print ?? console.log)(JSON.stringify(main()));";
  writeFileSync(join(project, "sample.js"), `${script}\n${report}`);
});

function onArm64() {
  const args = ["-L", ARM64_ROOT, join(ARM64_ROOT, "usr/bin/node")];
  expect(run("qemu-aarch64", [...args, "-p", "process.arch"], project)).toBe("arm64\n");
  return JSON.parse(run("qemu-aarch64", [...args, "sample.js"], project));
}

test.each([
  ["Firefox", () => runInBrowser("firefox", script)],
  ["JavaScriptCore", () => JSON.parse(run("jsc", ["-m", "sample.js"], project))],
  ["Node on ARM64", onArm64],
])("a sample of the property tests passes in %s, on WASM", async (_, runSample) => {
  const { engine, passed, failed } = await runSample();
  expect({ engine, failed }).toEqual({ engine: "wasm", failed: [] });
  expect(passed).toContain("and those properties have reached every kernel");
});
