// Counts the calls of each kernel. Import it before anything runs on WASM.

export const kernelCalls = new Map();

const { Instance } = WebAssembly;

WebAssembly.Instance = class {
  constructor(module, imports) {
    this.exports = {};
    for (const [name, kernel] of Object.entries(new Instance(module, imports).exports)) {
      kernelCalls.set(name, 0);
      this.exports[name] = (...args) => {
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
