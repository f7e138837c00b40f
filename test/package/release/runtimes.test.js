import { build } from "esbuild";
import { expect, inject, test } from "vitest";
import { ON_WASM, onJs } from "../expected.js";
import { bin, NODE_20, NODE_24, run } from "../tools.js";

const project = inject("project");

test.each([
  ["Node 20.19", NODE_20, [], ON_WASM],
  ["Node 24", NODE_24, [], ON_WASM],
  ["Bun", bin("bun"), [], ON_WASM],
  ["Deno", bin("deno"), ["run"], ON_WASM],
  ["node --frozen-intrinsics", NODE_20, ["--frozen-intrinsics"], ON_WASM],
  ["node --jitless", NODE_20, ["--jitless"], onJs(/WebAssembly is not available/)],
  ["node --no-enable-sse4-1", NODE_20, ["--no-enable-sse4-1"], onJs(/SIMD/i)],
])("%s", (_, program, args, expected) => {
  expect(JSON.parse(run(program, [...args, "print.js"], project))).toEqual(expected);
});

test.each([NODE_20, NODE_24])("require() gives the public exports and no others (%#)", (node) => {
  const names = [
    "InvalidValueError",
    "MalformedInputError",
    "closedEnum",
    "columnOf",
    "concatColumns",
    "createDecodeStream",
    "createDecoder",
    "createRecordDecoder",
    "createRecordStream",
    "decode",
    "decodeRecords",
    "encode",
    "encodeRecords",
    "engineInfo",
    "findUnknown",
    "flagSet",
    "mergeSummaries",
    "messageType",
    "openEnum",
    "prepareQuery",
    "query",
    "queryMessages",
    "queryRecordStream",
    "queryRecords",
    "recordType",
    "scan",
  ];
  expect(JSON.parse(run(node, ["require.cjs"], project))).toEqual({ names, variants: ["A", 9] });
});

test.each([
  ["with", ["workerd"], ON_WASM],
  ["without", [], onJs(/disallowed/)],
])("workerd, %s its export condition", async (_, conditions, expected) => {
  await build({
    absWorkingDir: project,
    entryPoints: ["workerd-main.js"],
    outfile: "worker/main.js",
    bundle: true,
    format: "esm",
    conditions,
    loader: { ".wasm": "copy" },
    assetNames: "[name]",
  });
  const output = run(bin("workerd"), ["test", "workerd.capnp"], project);
  expect(JSON.parse(output.match(/{.*}/)[0])).toEqual(expected);
});
