// Runs a seeded sample of the engine's property tests. One of them checks that it reached every kernel.

import { engineInfo } from "enumwire";
import "../../../engine/properties.test.js";
import { tests } from "./vitest.js";

/** A shell has no `structuredClone`. This does for columns, as long as nothing changes them. */
function cloneColumn({ length, indices, start, names, unknowns, skipped, version }) {
  return { length, indices, start, names: [...names], unknowns: { ...unknowns }, skipped, version };
}

export function main() {
  globalThis.structuredClone ??= cloneColumn;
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
