// Makes dist/ from the source, and from the kernels and declarations in build/.

import { readFileSync, rmSync } from "node:fs";
import { posix } from "node:path";
import { build } from "rolldown";

const shared = {
  input: "src/index.ts",
  external: [/\.wasm$/],
  // On a page with RequireJS, the loader would otherwise hand itself to that.
  transform: { define: { define: "undefined" } },
};
const output = {
  dir: "dist",
  sourcemap: true,
  comments: { annotation: true, jsdoc: false, legal: false },
  minifyInternalExports: false,
  // Names and lines stay, for stack traces. This folds what a user's minifier may not, such as constants.
  minify: {
    compress: { joinVars: false, sequences: false },
    mangle: false,
    codegen: { removeWhitespace: false },
  },
};

/** A declaration file and those that it imports, which leaves the internal ones out. */
function declarations(file, found = new Map()) {
  if (found.has(file)) return found;
  const source = readFileSync(`build/types/${file}`, "utf8");
  found.set(file, source);
  for (const [, path] of source.matchAll(/from "(\..*)\.js"/g)) {
    declarations(posix.join(posix.dirname(file), `${path}.d.ts`), found);
  }
  return found;
}

/** A plugin that adds the files, given as their names and contents. */
function emit(files) {
  return {
    name: "files",
    generateBundle() {
      for (const [fileName, source] of files) this.emitFile({ type: "asset", fileName, source });
    },
  };
}

// The declarations are CommonJS, and the ES module's only pass them on. So both forms share one
// `Unknown`, and an enum from one type-checks with the other.
const types = [
  ...Array.from(declarations("index.d.ts"), ([file, source]) => [`types/${file}`, source]),
  ["types/package.json", '{ "type": "commonjs" }\n'],
  ["types/index.d.mts", 'export * from "./index.js";\n'],
];

const licenceOf = (file) => readFileSync(`node_modules/${file}`, "utf8");
const notices = [
  "This package bundles @assemblyscript/loader, a part of AssemblyScript, under these terms.\n",
  ...["NOTICE", "LICENSE"].map((file) => licenceOf(`assemblyscript/${file}`)),
  ...["rust", "lr", "common", "highlight"].flatMap((name) => [
    `\nIts command bundles @lezer/${name}, under these terms.\n`,
    licenceOf(`@lezer/${name}/LICENSE`),
  ]),
].join("\n");

const importCompiledKernels = {
  name: "workerd",
  resolveId(id, importer) {
    if (id === "./module-source.js") return this.resolve("./module-source.workerd.ts", importer);
  },
};

// Few files keep start-up short. But index.js only re-exports, so that a bundler can drop bulk.js,
// and with it the WASM and the loader, from a program that makes no bulk call.
const groups = [
  { name: "enum", test: /src[\\/](base|enum)[\\/][^\\/]+$/ },
  { name: "bulk", test: /^(?!.*src[\\/]index\.ts$)/ },
];

// The bundles are built at the same time, so rolldown's `cleanDir` on one could delete another.
rmSync(output.dir, { recursive: true, force: true });

await build([
  {
    ...shared,
    plugins: [emit([...types, ["THIRD-PARTY-NOTICES.txt", notices]])],
    output: { ...output, chunkFileNames: "[name].js", codeSplitting: { groups } },
  },
  { ...shared, output: { ...output, format: "cjs", entryFileNames: "index.cjs" } },
  {
    ...shared,
    makeAbsoluteExternalsRelative: false,
    plugins: [importCompiledKernels, emit([["kernels.wasm", readFileSync("build/kernels.wasm")]])],
    output: { ...output, entryFileNames: "workerd.js" },
  },
  // The command uses the library as any program does, and brings its own parser of Rust.
  {
    input: "src/generate/main.ts",
    platform: "node",
    external: ["enumwire"],
    output: { ...output, sourcemap: false, entryFileNames: "generate.js" },
  },
]);
