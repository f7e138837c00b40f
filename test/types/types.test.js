// Compiles the .ts files here against the built declarations, as a user's program would.

import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { namesUpTo } from "../support/helpers.js";

function compile(project) {
  const args = ["node_modules/typescript/bin/tsc", "-p", project];
  const { status, stdout } = spawnSync(process.execPath, args, { encoding: "utf8" });
  return { status, stdout };
}

test("what must compile does, and what must not does not", () => {
  expect(compile("test/types")).toEqual({ status: 0, stdout: "" });
});

test("an enum of 1,000 variants type-checks", () => {
  const names = namesUpTo(1000);
  const source = `
    import { closedEnum, decode, encode, openEnum } from "enumwire";
    const E = closedEnum({ ${names.map((name, i) => `${name}: ${i}`)} }, { repr: "u16", aliases: { X: "V1" } });
    const F = openEnum(${JSON.stringify(names)}, { repr: "u16" }).extend({ More: 1000 });
    const size: number = E.match(E.from(1), { ${names.map((name) => `${name}: () => 1`)} });
    encode(F, decode(E, [size, E.values.V999], { onUnknown: { use: "V5" } }));
    // @ts-expect-error
    F.toValue("V1000");`;
  const config = { extends: "../../test/types/tsconfig.json", include: ["*.ts"] };
  mkdirSync("build/large-enum", { recursive: true });
  writeFileSync("build/large-enum/large.ts", source);
  writeFileSync("build/large-enum/tsconfig.json", JSON.stringify(config));
  expect(compile("build/large-enum")).toEqual({ status: 0, stdout: "" });
});
