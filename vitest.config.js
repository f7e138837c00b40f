import { defineConfig } from "vitest/config";

// The tests run on the build, which `npm test` makes first.
export default defineConfig({
  test: {
    include: ["test/**/*.test.{js,ts}"],
    exclude: ["test/corpus/**", "test/package/**", "test/programs/**"],
    // Vitest's rewriting of imports would slow every call between the library's files.
    server: { deps: { external: [/\/dist\//] } },
    // A limit against hangs only: no test is timed.
    testTimeout: 120_000,
    // The package tests take all of each property's cases.
    provide: { propertyShare: 1 / 3, fuzzSeconds: Number(process.env.FUZZ_SECONDS ?? 0) },
  },
});
