// Counts the calls of each kernel. Import it before anything runs on WASM.

import { KERNEL_NAMES } from "../../src/engine/wasm/binary.generated.ts";

export const kernelCalls = new Map();

const { Instance } = WebAssembly;

WebAssembly.Instance = class {
  constructor(module, imports) {
    this.exports = {};
    for (const [number, kernel] of Object.entries(new Instance(module, imports).exports)) {
      const name = KERNEL_NAMES[number];
      kernelCalls.set(name, 0);
      this.exports[number] = (...args) => {
        kernelCalls.set(name, kernelCalls.get(name) + 1);
        return kernel(...args);
      };
    }
  }
};

export function countKernelCalls(run) {
  const total = () => [...kernelCalls.values()].reduce((sum, calls) => sum + calls, 0);
  const before = total();
  run();
  return total() - before;
}
