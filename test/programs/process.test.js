// What needs a process of its own.

import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";

function run(code, ...flags) {
  const args = [...flags, "--input-type=module", "-e", code];
  const { stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
  return stdout + stderr;
}

test("millions of distinct unknowns fit a small heap", () => {
  const code = `
    import { columnOf, decode, openEnum, scan } from "enumwire";
    const E = openEnum(["A"], { repr: "u32" });
    const values = new Uint32Array(2 ** 22).map((_, i) => Math.imul(i, 0x9e3779b1));
    const column = columnOf(E, structuredClone(decode(E, values)));
    const arrays = [column, scan(E, values)].map((codes) => codes.mapTo(Uint32Array, E.toValue));
    arrays.push(column.recode(E, (variant) => variant).toValues());
    console.log(arrays.map((array) => array.every((value, i) => value === values[i])).join());`;
  expect(run(code, "--max-old-space-size=64")).toBe("true,true,true\n");
});

test.each(["class {}", "{ from: () => [] }", "undefined"])(
  "WASM runs where Buffer is %s",
  (fake) => {
    const code = `
    import { engineInfo } from "enumwire";
    globalThis.Buffer = ${fake};
    console.log(engineInfo().engine);`;
    expect(run(code)).toBe("wasm\n");
  },
);
