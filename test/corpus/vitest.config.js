import { defineConfig } from "vitest/config";

// Apart from `npm test`, since the corpus is not part of the project. It runs on the build.
export default defineConfig({
  test: { include: ["test/corpus/*.test.js"], maxWorkers: "100%", testTimeout: 120_000 },
});
