// Compiles the .ts files here against the built declarations, as a user's program would.

import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { namesUpTo } from "../support/helpers.js";

function compile(project) {
  const args = ["node_modules/typescript/bin/tsc", "-p", project, "--pretty", "false"];
  const { status, stdout } = spawnSync(process.execPath, args, { encoding: "utf8" });
  return { status, stdout };
}

function compileSource(name, source) {
  const config = { extends: "../../test/types/tsconfig.json", include: ["*.ts"] };
  mkdirSync(`build/${name}`, { recursive: true });
  writeFileSync(`build/${name}/main.ts`, source);
  writeFileSync(`build/${name}/tsconfig.json`, JSON.stringify(config));
  return compile(`build/${name}`);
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
  expect(compileSource("large-enum", source)).toEqual({ status: 0, stdout: "" });
});

test("a slip in an option gives one short error, at the option", () => {
  const calls = [
    "decode(E, bytes, { bitwidth: 2 })",
    'decode(E, bytes, { onUnknown: "skip", bitwidth: 2 })',
    "encode(E, [], { into: bytes, bitwidth: 2 })",
    "createDecoder(E, { bitwidth: 2 })",
    "createDecodeStream(E, { count: 1, bitwidth: 2 })",
    "findUnknown(E, bytes, { bitwidth: 2 })",
    'decode(E, bytes, { endian: "BIG" })',
    'decode(E, bytes, { onUnknown: "Skip" })',
  ];
  const head = `import { createDecoder, createDecodeStream, decode, encode, findUnknown, openEnum } from "enumwire";
    const [E, bytes] = [openEnum(["A"]), new Uint8Array(1)];`;
  const lines = compileSource("slips", [head, ...calls].join("\n"))
    .stdout.trimEnd()
    .split("\n");
  const places = calls.map((call, i) => `(${i + 3},${call.search(/\w+: \S+ }\)/) + 1}): error`);
  expect(lines).toEqual(places.map((place) => expect.stringContaining(place)));
  expect(lines.filter((line) => line.includes("Did you mean to write 'bitWidth'"))).toHaveLength(6);
});

test("a key that is no option is named, in every object of options", () => {
  const calls = [
    'recordType({ a: { type: "u32", offset: 4 } }, { stride: 8 })',
    "recordType({ a: { type: E }, b: { type: E, offset: 4 } }, { stride: 8 })",
    'recordType({ a: { type: "u32" } }, { stride: 8, offset: 4 })',
    'openEnum(["A"], { offset: 4 })',
    "flagSet({ A: 1 }, { offset: 4 })",
    "E.read(bytes, 0, { offset: 4 })",
    'E.match("A", { offset: () => 4 }, () => 0)',
    "scan(E, bytes, { offset: 4 })",
    'scan("f32", bytes, { offset: 4 })',
    "query({ bytes }, { offset: 4 })",
    ...["decodeRecords", "queryRecords"].map((call) => `${call}(R, bytes, { offset: 4 })`),
    "encodeRecords(R, {}, { offset: 4 })",
    "prepareQuery(R, { offset: 4 })",
    "prepareQuery(R).summarize({ offset: 4 })",
    'prepareQuery(R).summarize({ by: "a", every: { offset: 4 } })',
  ];
  const head = `import { decodeRecords, encodeRecords, flagSet, openEnum, prepareQuery, query, queryRecords, recordType, scan } from "enumwire";
    const [E, R, bytes] = [openEnum(["A"]), recordType({ a: { type: "u8" } }, { stride: 1 }), new Uint8Array(1)];`;
  const errors = compileSource("no-option", [head, ...calls].join("\n")).stdout.split(/^(?=\S)/m);
  const named = /'offset' does not exist|offset is no|and not offset/;
  expect(errors).toEqual(calls.map(() => expect.stringMatching(named)));
  expect(errors.filter((error) => error.includes("'never'"))).toEqual([]);
});

test("a slip in a message type, or in a query of one, is an error that says why", () => {
  const withCases = (cases) => `messageType(fields, { size: 9, tag: "kind", cases: ${cases} })`;
  const slips = [
    [withCases('{ Trad: { n: { type: "u8" } } }'), "Trad is no name of the tag's enum"],
    [withCases('{ Trade: { kind: { type: "u8" } } }'), "kind is the name of a common field"],
    [withCases('{ Trade: { bytes: { type: "u8" } } }'), "bytes holds the whole message"],
    [withCases('{ Trade: { n: { type: "u8", offset: 1 } } }'), "offset is no option of this field"],
    [
      'messageType(fields, { size: 9, cases: { Trade: { n: { type: "u8" } } } })',
      "cases need a tag",
    ],
    ['messageType({ bytes: { type: "u8" } }, { size: 9 })', "bytes holds the whole message"],
    ["messageType(fields, { size: 9, trimed: true })", "Did you mean to write 'trimmed'"],
    ['feed.only("Trad")', `'"Trad"' is not assignable to parameter of type '"Add" | "Trade"'`],
    ["feed.where({ n: 1 })", "n is a field of some cases; use only"],
    ['feed.only("Add").where({ n: 1 })', "n is a field of some cases; use only"],
    ['feed.only("Add").toArray()[0].n', "Property 'n' does not exist on type"],
    ["queryMessages(M, new Uint8Array(9), { onjunk() {} })", "Did you mean to write 'onJunk'"],
  ];
  const head = `import { messageType, openEnum, queryMessages } from "enumwire";
    const fields = { kind: { type: openEnum(["Add", "Trade"]) } };
    const M = ${withCases('{ Trade: { n: { type: "u8" } } }')};
    const feed = queryMessages(M, new Uint8Array(9));`;
  const source = [head, ...slips.map(([call]) => `${call};`)].join("\n");
  const errors = compileSource("message-slips", source).stdout.split(/^(?=\S)/m);
  expect(errors).toEqual(slips.map(([, reason]) => expect.stringContaining(reason)));
});

test("a message type of 200 cases type-checks", () => {
  const names = namesUpTo(200);
  const caseOf = (name, i) =>
    `${name}: { n: { type: "u32", fieldOffset: ${i + 1} }, t${i}: { type: "text", byteLength: 4 }, e${i}: { type: E } }`;
  const source = `
    import { messageType, openEnum, prepareQuery, queryMessages } from "enumwire";
    const E = openEnum(${JSON.stringify(names)});
    const M = messageType({ kind: { type: E } }, { size: { wire: "u8" }, tag: "kind", cases: { ${names.map(caseOf)} } });
    const feed = queryMessages(M, new Uint8Array(0));
    export const texts: string[] = feed.toArray().map((message) => {
      switch (message.kind) {
        ${names.map((name, i) => `case "${name}": return message.t${i};`).join("\n")}
        default: return E.format(message.kind);
      }
    });
    feed.only(...E.names).where({ n: 1 }).summarize({ by: "kind", of: "n" });
    prepareQuery(M).only("V7").select("t7");
    // @ts-expect-error
    feed.only("V7", "V8").select("t7");`;
  expect(compileSource("many-cases", source)).toEqual({ status: 0, stdout: "" });
});

test("a wrong field, to define or to write, is an error that says why", () => {
  const slips = [
    ['recordType({ a: { type: "f32", scale: 2 } })', "scale is no option of this field"],
    ['recordType({ a: { type: "u8", cuont: 2 } })', "cuont is no option of this field"],
    ['recordType({ a: "u9" })', `'"u9"' is not assignable`],
    ['M.encode({ kind: "Move", x: 1 })', "Property 'y' is missing"],
    [
      'M.encode({ kind: "Move", x: 1, y: "2" })',
      "Type 'string' is not assignable to type 'number'",
    ],
    ['M.encode({ kind: "Move", x: 1, y: 2, z: 3 })', "'z' does not exist in type"],
  ];
  const head = `import { messageType, openEnum, recordType } from "enumwire";
    const M = messageType({ kind: openEnum(["Stop", "Move"]) }, { tag: "kind", cases: { Move: { x: "f32", y: "f32" } } });`;
  const source = [head, ...slips.map(([call]) => `${call};`)].join("\n");
  const errors = compileSource("field-slips", source).stdout.split(/^(?=\S)/m);
  expect(errors).toEqual(slips.map(([, reason]) => expect.stringContaining(reason)));
});

test("a schema as large as MAVLink's type-checks, to read, write and query", () => {
  const names = namesUpTo(230);
  const fieldsOf = (i) =>
    `{ time: "u64", ${namesUpTo(8).map((name) => `f${i}${name}: "f32"`)}, cells${i}: { type: "u16", count: 10 },
      mode: Mode, text${i}: { type: "text", byteLength: 50 }, more${i}: { type: "u8", extension: true } }`;
  const source = `
    import { messageType, openEnum, prepareQuery, recordType } from "enumwire";
    const [Id, Mode] = [openEnum(${JSON.stringify(names)}, { repr: "u32" }), openEnum(["On", "Off"])];
    const M = messageType({ seq: { type: "u8", skip: 4 }, id: { type: Id, wire: "u24", skip: 2 } }, {
      sync: { bytes: [0xfd] }, size: { wire: "u8", fieldOffset: 1, plus: 12 }, trimmed: true, tag: "id",
      checksum: { algorithm: "crc16-mcrf4xx", from: 1, extra: { ${names.map((name, i) => `${name}: ${i}`)} } },
      cases: { ${names.map((name, i) => `${name}: ${i % 2 ? fieldsOf(i) : `recordType(${fieldsOf(i)})`}`)} },
    });
    const message = M.decode(new Uint8Array(0));
    export const text: string = (() => {
      switch (message.id) {
        ${names.map((name, i) => `case "${name}": return message.text${i};`).join("\n")}
        default: return Id.format(message.id);
      }
    })();
    M.encode(message);
    if (message.id === "V7") M.encode({ ...message, text7: "" });
    prepareQuery(M).only("V7").each("cells7").summarize({ by: "mode", of: "cells7" });
    // @ts-expect-error
    M.encode({ id: "V7", time: 1 });`;
  expect(compileSource("mavlink-size", source)).toEqual({ status: 0, stdout: "" });
});
