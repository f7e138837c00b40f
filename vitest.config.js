import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

export default defineConfig({
  resolve: { alias: { enumwire: fileURLToPath(new URL("src/index.ts", import.meta.url)) } },
  test: {
    include: ["test/**/*.test.{js,ts}"],
    exclude: ["test/corpus/**", "test/package/**", "test/programs/**"],
    // A limit against hangs only: no test is timed.
    testTimeout: 120_000,
    provide: { fuzzSeconds: Number(process.env.FUZZ_SECONDS ?? 0) },
  },
});
