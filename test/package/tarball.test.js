import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import ts from "typescript-5.4";
import { expect, inject, test } from "vitest";
import { ON_WASM } from "./expected.js";
import { isBroken, linksIn } from "./links.js";
import { bin, REPO, run, typeCheck } from "./tools.js";

const project = inject("project");
const tarball = inject("tarball");
const installed = join(project, "node_modules/enumwire");

test("it holds only what users need", () => {
  const files = [
    "CHANGELOG.md",
    "LICENSE",
    "README.md",
    "dist",
    "docs",
    "examples",
    "package.json",
  ];
  expect(readdirSync(installed).sort()).toEqual(files);
  const scripts = ["bulk.js", "enum.js", "index.cjs", "workerd.js"];
  const others = ["THIRD-PARTY-NOTICES.txt", "generate.js", "index.js", "kernels.wasm", "types"];
  const expected = [...scripts.flatMap((file) => [file, `${file}.map`]), ...others];
  expect(readdirSync(join(installed, "dist")).sort()).toEqual(expected.sort());
  const { dependencies } = JSON.parse(readFileSync(join(installed, "package.json")));
  expect(Object.keys(dependencies)).toEqual(["@assemblyscript/loader"]);
});

test("it has what its README, its changelog and its manual link to", () => {
  const docs = readdirSync(join(installed, "docs")).filter((file) => file.endsWith(".md"));
  const pages = ["README.md", "CHANGELOG.md", ...docs.map((file) => `docs/${file}`)];
  const links = pages.flatMap((page) => linksIn(join(installed, page)));
  expect(links.length).toBeGreaterThan(5);
  expect(links.filter(isBroken)).toEqual([]);
});

test("publint and attw pass it for both import and require", () => {
  const node = (...args) => run(process.execPath, args, project);
  expect(node(bin("publint"), "run", tarball, "--strict")).not.toMatch(/warnings|errors/i);
  const attw = bin("@arethetypeswrong/cli", "attw");
  expect(node(attw, tarball, "--no-definitely-typed")).toMatch(/No problems found.*from CJS/s);
});

async function bundleOf(names) {
  const stdin = { contents: `export ${names} from "enumwire"`, resolveDir: project };
  const options = { stdin, bundle: true, minify: true, format: "esm", write: false };
  return (await build(options)).outputFiles[0].text;
}

// The limits are there to catch accidents, such as a table that no bundler can drop.
test.each([
  ["{ openEnum }", 10, false],
  ["*", 125, true],
])("a bundle of %s is at most %i KiB", async (names, kib, hasWasm) => {
  const text = await bundleOf(names);
  // The second is the magic number of a WASM binary.
  expect([/WebAssembly/.test(text), /\[0,97,115,109,/.test(text)]).toEqual([hasWasm, hasWasm]);
  expect(gzipSync(text).length).toBeLessThanOrEqual(kib * 1024);
});

test("a program that uses no records bundles none of their code", async () => {
  const ofRecords = /readNumbers|enumwire\.record/;
  expect(await bundleOf("{ decodeRecords }")).toMatch(ofRecords);
  const others = "{ openEnum, decode, encode, columnOf, concatColumns, createDecodeStream }";
  expect(await bundleOf(others)).not.toMatch(ofRecords);
});

test("a program that uses no messages bundles none of their code", async () => {
  const ofMessages = /onJunk|byTag|maxSize|enumwire\.message/;
  expect(await bundleOf("{ messageType }")).toMatch(ofMessages);
  const others = "{ recordType, queryRecords, prepareQuery, queryRecordStream, query, scan }";
  expect(await bundleOf(others)).not.toMatch(ofMessages);
});

test("the type tests pass on the oldest and the newest TypeScript", () => {
  const spec = "node_modules/@standard-schema/spec";
  cpSync(join(import.meta.dirname, spec), join(project, spec), { recursive: true });
  cpSync(join(REPO, "test/types"), join(project, "types"), { recursive: true });
  const options = { declaration: true, outDir: "out", rootDir: "." };
  expect(
    typeCheck(
      project,
      [
        "types/enums.ts",
        "types/bulk.ts",
        "types/records.ts",
        "types/queries.ts",
        "types/arrivals.ts",
        "types/more-to-ask.ts",
        "types/messages.ts",
        "types/whole.ts",
      ],
      options,
    ),
  ).toBe("");
});

function typesOf(file) {
  const options = { strict: true, module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2022 };
  const program = ts.createProgram([file], options);
  const checker = program.getTypeChecker();
  const module = checker.getSymbolAtLocation(program.getSourceFile(file));
  const isAlias = (symbol) => symbol.flags & ts.SymbolFlags.Alias;
  const resolve = (symbol) => (isAlias(symbol) ? checker.getAliasedSymbol(symbol) : symbol);
  const docOf = (symbol) => ts.displayPartsToString(symbol.getDocumentationComment(checker));
  return { checker, docOf, exported: checker.getExportsOfModule(module).map(resolve) };
}

test("the exported types are pinned, and an editor has a doc comment for every member", () => {
  const { checker, docOf, exported } = typesOf(join(installed, "dist/types/index.d.ts"));
  const types = exported.filter((symbol) => !(symbol.flags & ts.SymbolFlags.Value));
  expect(
    types
      .map(({ name }) => name)
      .sort()
      .join(" "),
  ).toBe(
    "ClosedEnum Column Decoder Enum FlagSet InputOf ItemQuery LayoutOptions Listed MessageOf MessageQuery MessageType NameOf NumberScan OpenEnum PreparedItemQuery PreparedMessageQuery PreparedQuery Query RecordOf RecordQuery RecordType RecordsOf Repr RunningQuery RunningSummary Scaled Scan SummaryOf Totals Unknown VariantOf VaryingRecordType",
  );
  const members = types
    .filter((symbol) => symbol.flags & ts.SymbolFlags.Interface)
    .flatMap((symbol) => checker.getPropertiesOfType(checker.getDeclaredTypeOfSymbol(symbol)))
    .filter(({ name }) => !name.startsWith("__@"));
  expect(members.length).toBeGreaterThan(50);
  expect([...exported, ...members].filter((s) => !docOf(s)).map(({ name }) => name)).toEqual([]);
});

test("variants and values keep the table's doc comments", () => {
  const { checker, docOf, exported } = typesOf(join(project, "documented.ts"));
  const docs = exported.map((symbol) =>
    docOf(checker.getTypeOfSymbol(symbol).getProperty("Ground")),
  );
  expect(docs).toEqual(["Bare earth.", "Bare earth."]);
});

test("it runs on WASM in this Node", () => {
  expect(JSON.parse(run(process.execPath, ["print.js"], project))).toEqual(ON_WASM);
});
