import { HEX } from "./binary.generated.js";

/** What to instantiate. The workerd build has module-source.workerd.ts in place of this file. */
export function moduleSource(): Uint8Array | WebAssembly.Module {
  const bytes = new Uint8Array(HEX.length / 2);
  for (let i = 0; i < bytes.length; i++) bytes[i] = 16 * digitAt(2 * i) + digitAt(2 * i + 1);
  return bytes;
}

/** Several times as fast as `parseInt`, which shows in the time of the first call. */
function digitAt(at: number): number {
  const code = HEX.charCodeAt(at);
  return code < 0x61 ? code - 0x30 : code - 0x61 + 10;
}
