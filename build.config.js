// Makes dist/ from the source, and from the kernels and declarations in build/.

import { readFileSync } from "node:fs";
import { posix } from "node:path";
import { build } from "rolldown";

const shared = { input: "src/index.ts", external: ["@assemblyscript/loader", /\.wasm$/] };
const output = { dir: "dist", sourcemap: true, comments: false, minifyInternalExports: false };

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

const addDeclarations = {
  name: "declarations",
  generateBundle() {
    for (const [file, source] of declarations("index.d.ts")) {
      this.emitFile({ type: "asset", fileName: `types/${file}`, source });
    }
  },
};

const importCompiledKernels = {
  name: "workerd",
  resolveId(id, importer) {
    if (id === "./module-source.js") return this.resolve("./module-source.workerd.ts", importer);
  },
  generateBundle() {
    const source = readFileSync("build/kernels.wasm");
    this.emitFile({ type: "asset", fileName: "kernels.wasm", source });
  },
};

// Few files keep start-up short. But index.js only re-exports, so that a bundler can drop bulk.js,
// and with it the WASM and the loader, from a program that makes no bulk call.
const groups = [
  { name: "enum", test: /src[\\/](base|enum)[\\/][^\\/]+$/ },
  { name: "bulk", test: /src[\\/](record|decode|encode|column|engine|layout)[\\/]/ },
];

await build([
  {
    ...shared,
    plugins: [addDeclarations],
    output: { ...output, cleanDir: true, chunkFileNames: "[name].js", codeSplitting: { groups } },
  },
  {
    ...shared,
    makeAbsoluteExternalsRelative: false,
    plugins: [importCompiledKernels],
    output: { ...output, entryFileNames: "workerd.js" },
  },
]);
