import { BINARY } from "./binary.generated.js";

/** What to instantiate. The workerd build has module-source.workerd.ts in place of this file. */
export function moduleSource(): Uint8Array | WebAssembly.Module {
  const text = atob(BINARY);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}
