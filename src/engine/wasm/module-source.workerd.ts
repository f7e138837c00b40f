// @ts-expect-error: workerd compiles an imported .wasm file, which TypeScript has no types for.
import compiled from "./kernels.wasm";

/** Cloudflare Workers may not compile inside a request, but may instantiate an imported module. */
export function moduleSource(): WebAssembly.Module {
  return compiled;
}
