import { join } from "node:path";
import { playwright } from "@vitest/browser-playwright";
import { defineConfig } from "vitest/config";
import { installTarball } from "./install.js";
import { chromiumOptions, REPO } from "./tools.js";

const installed = installTarball();
// A limit against hangs only. Under QEMU, a test takes minutes.
const testTimeout = 1_200_000;

/** The suite of `npm test`, less what needs Node, on the packed build. */
const inChromium = (propertyShare) => ({
  resolve: {
    alias: { enumwire: join(installed.project, "node_modules/enumwire/dist/index.js") },
    dedupe: ["vitest"],
  },
  // Found late, a dependency would reload the page in the middle of a test.
  optimizeDeps: { noDiscovery: true },
  server: { fs: { allow: [REPO, installed.project] } },
  test: {
    name: "chromium",
    dir: join(REPO, "test"),
    include: [
      "{enum,layout,codec,engine,column,encode,decode,record,message,query}/*.test.{js,ts}",
    ],
    tags: [{ name: "slow" }],
    provide: { propertyShare },
    testTimeout,
    browser: {
      enabled: true,
      headless: true,
      screenshotFailures: false,
      provider: playwright({ launchOptions: chromiumOptions() }),
      instances: [{ browser: "chromium" }],
    },
  },
});

const inNode = (include) => ({
  test: {
    name: "package",
    include,
    provide: installed,
    testTimeout,
    hookTimeout: testTimeout,
    expect: { poll: { timeout: 60_000 } },
  },
});

export default defineConfig(({ mode }) => ({
  test: {
    // The tests share one project folder.
    fileParallelism: false,
    projects:
      mode === "release"
        ? [inNode(["release/*.test.js"]), inChromium(1)]
        : [inNode(["*.test.js"]), inChromium(0.15)],
  },
}));
