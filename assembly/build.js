// Compiles the kernels and inlines them, so that users have no file to load.

import { readFile, writeFile } from "node:fs/promises";
import asc from "assemblyscript/asc";

const FOLDER = "src/engine/wasm";
const NOTICE = "// Written by assembly/build.js.";

/** How a value of an AssemblyScript type crosses to JS. A `bool` result arrives as 0 or 1. */
function typeInJs(type, isResult) {
  const name = type.toString();
  if (name === "void") return "void";
  if (name === "bool" && !isResult) return "boolean";
  return name === "u64" || name === "i64" ? "bigint" : "number";
}

function signatureOf(name, kernel) {
  const { parameterTypes, returnType } = kernel.signature;
  const parameters = parameterTypes.map(
    (type, i) => `${kernel.getParameterName(i)}: ${typeInJs(type, false)}`,
  );
  return `  ${name}(${parameters.join(", ")}): ${typeInJs(returnType, true)};`;
}

const signatures = [];

class ListSignatures {
  afterCompile() {
    const entry = this.program.filesByName.get("assembly/index");
    for (const [name, prototype] of entry.exports) {
      signatures.push(signatureOf(name, this.program.resolver.resolveFunction(prototype, null)));
    }
  }
}

const { error, stderr } = await asc.main(["--config", "asconfig.json"], {
  transforms: [ListSignatures],
});
const diagnostics = stderr.toString();
// Warnings fail the build too.
if (error || diagnostics) {
  console.error(diagnostics || error);
  process.exit(1);
}

// JSON is the one form that every runtime decodes natively, which takes half the time of a loop over hex.
const json = JSON.stringify([...(await readFile("build/kernels.wasm"))]);
await writeFile(
  `${FOLDER}/binary.generated.ts`,
  `${NOTICE}\nexport const BYTES: string = "${json}";\n`,
);
await writeFile(
  `${FOLDER}/kernels.generated.ts`,
  `${NOTICE}\nexport interface Kernels {\n${signatures.join("\n")}\n}\n`,
);
