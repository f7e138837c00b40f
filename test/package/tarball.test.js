import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import ts from "typescript-5.4";
import { expect, inject, test } from "vitest";
import { bin, REPO, run, typeCheck } from "./tools.js";

const project = inject("project");
const tarball = inject("tarball");
const installed = join(project, "node_modules/enumwire");

test("it holds only what users need", () => {
  expect(readdirSync(installed).sort()).toEqual(["LICENSE", "README.md", "dist", "package.json"]);
  const scripts = ["bulk.js", "enum.js", "workerd.js"].flatMap((file) => [file, `${file}.map`]);
  const expected = [...scripts, "index.js", "kernels.wasm", "types"];
  expect(readdirSync(join(installed, "dist")).sort()).toEqual(expected.sort());
  const { dependencies } = JSON.parse(readFileSync(join(installed, "package.json")));
  expect(Object.keys(dependencies)).toEqual(["@assemblyscript/loader"]);
});

test("publint and attw pass it as an ES module package", () => {
  const node = (...args) => run(process.execPath, args, project);
  expect(node(bin("publint"), "run", tarball, "--strict")).not.toMatch(/warnings|errors/i);
  const attw = bin("@arethetypeswrong/cli", "attw");
  expect(node(attw, tarball, "--profile", "esm-only", "--no-definitely-typed")).toMatch(/🟢/);
});

test.each([
  ["{ openEnum }", 4, false],
  ["*", 25, true],
])("a bundle of %s is at most %i KiB", async (names, kib, hasWasm) => {
  const stdin = { contents: `export ${names} from "enumwire"`, resolveDir: project };
  const { outputFiles } = await build({
    stdin,
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
  });
  const [{ text }] = outputFiles;
  // The second is the magic number of a WASM binary.
  expect([/WebAssembly/.test(text), /0061736d/.test(text)]).toEqual([hasWasm, hasWasm]);
  expect(gzipSync(text).length).toBeLessThanOrEqual(kib * 1024);
});

test("the type tests pass on the oldest and the newest TypeScript", () => {
  const spec = "node_modules/@standard-schema/spec";
  cpSync(join(import.meta.dirname, spec), join(project, spec), { recursive: true });
  cpSync(join(REPO, "test/types"), join(project, "types"), { recursive: true });
  const options = { declaration: true, outDir: "out", rootDir: "." };
  expect(typeCheck(project, ["types/enums.ts", "types/bulk.ts", "types/records.ts"], options)).toBe(
    "",
  );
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
    "ClosedEnum Column Decoder Enum FlagSet LayoutOptions NameOf OpenEnum RecordType RecordsOf Repr Unknown VariantOf",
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
