import { defineConfig } from "vitest/config";

/** These count the calls of kernels, which they must set up before the library has loaded any. */
const COUNT_KERNELS = ["test/engine/properties.test.js", "test/message/framing.test.js"];
const RUN_APART = ["test/corpus/**", "test/package/**", "test/programs/**"];

// The tests run on the build, which `npm test` makes first.
export default defineConfig({
  test: {
    projects: [
      { extends: true, test: { name: "isolated", include: COUNT_KERNELS } },
      {
        extends: true,
        // The other files share the library, so that V8 compiles it once for each thread.
        test: {
          name: "shared",
          include: ["test/**/*.test.{js,ts}"],
          exclude: [...COUNT_KERNELS, ...RUN_APART],
          isolate: false,
        },
      },
    ],
    pool: "threads",
    maxWorkers: "100%",
    tags: [{ name: "slow", description: "Takes seconds, as tests of the limits do" }],
    // Vitest's rewriting of imports would slow every call between the library's files.
    server: { deps: { external: [/\/dist\//] } },
    // A limit against hangs only: no test is timed.
    testTimeout: 120_000,
    // `npm run test:release` takes all of each property's cases.
    provide: { propertyShare: 0.15, fuzzSeconds: Number(process.env.FUZZ_SECONDS ?? 0) },
  },
});
