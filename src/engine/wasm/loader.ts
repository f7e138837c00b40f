// The loader needs a TextDecoder and writes to Object.hasOwn as soon as it is evaluated. The build
// bundles its CommonJS form, which `require` evaluates only when it is called.

declare const require: (id: string) => typeof import("@assemblyscript/loader");

export function instantiateKernels(
  source: Uint8Array | WebAssembly.Module,
  memory: WebAssembly.Memory,
): WebAssembly.Instance {
  const module =
    source instanceof Uint8Array ? new WebAssembly.Module(source as BufferSource) : source;
  try {
    // The loader's own `exports` wrap each call.
    return require("@assemblyscript/loader").instantiateSync(module, { env: { memory } }).instance;
  } catch {
    // The loader cannot run in an AudioWorklet, nor with frozen intrinsics, but the kernels can.
    return new WebAssembly.Instance(module, { env: { memory } });
  }
}
