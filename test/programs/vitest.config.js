import { defineConfig } from "vitest/config";

// Apart from `npm test`, since each of these starts a process or a database. They run on the build.
export default defineConfig({
  test: { include: ["test/programs/*.test.js"], maxWorkers: "100%", testTimeout: 300_000 },
});
