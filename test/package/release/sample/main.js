// Runs a seeded sample of the engine's property tests. One of them checks that it reached every kernel.

import { engineInfo } from "enumwire";
import "../../../engine/properties.test.js";
import { fromUtf8, utf8Of } from "../../../support/text-oracle.js";
import { tests } from "./vitest.js";

/** A shell has no `structuredClone`. This does for columns, as long as nothing changes them. */
function cloneColumn({ length, indices, start, names, unknowns, skipped, version }) {
  return { length, indices, start, names: [...names], unknowns: { ...unknowns }, skipped, version };
}

export function main() {
  globalThis.structuredClone ??= cloneColumn;
  // Nor has it these two.
  globalThis.TextDecoder ??= class {
    constructor(_label, { fatal }) {
      this.fatal = fatal;
    }
    decode(bytes) {
      const { text, isBad } = fromUtf8(bytes);
      if (isBad && this.fatal) throw new TypeError("The bytes are no UTF-8");
      return text;
    }
  };
  globalThis.TextEncoder ??= class {
    encodeInto(text, bytes) {
      bytes.set(utf8Of(text));
      return { written: utf8Of(text).length };
    }
  };
  const result = { passed: [], failed: [] };
  for (const { name, run } of tests) {
    try {
      run();
      result.passed.push(name);
    } catch (error) {
      result.failed.push(`${name}: ${error.message} ${error.cause ?? ""}`);
    }
  }
  return { ...result, ...engineInfo() };
}
