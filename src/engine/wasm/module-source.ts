import { BYTES } from "./binary.generated.js";

/** What to instantiate. The workerd build has module-source.workerd.ts in place of this file. */
export function moduleSource(): Uint8Array | WebAssembly.Module {
  return new Uint8Array(JSON.parse(BYTES));
}
