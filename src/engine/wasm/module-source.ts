import { HEX } from "./binary.generated.js";

/** What to instantiate. The workerd build has module-source.workerd.ts in place of this file. */
export function moduleSource(): Uint8Array | WebAssembly.Module {
  const bytes = new Uint8Array(HEX.length / 2);
  for (let i = 0; i < bytes.length; i++) {
    bytes[i] = Number.parseInt(HEX.slice(2 * i, 2 * i + 2), 16);
  }
  return bytes;
}
