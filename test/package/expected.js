import { expect } from "vitest";

const ANSWER = { counts: "Ground,60000 Water,39999 65,1", roundTrips: true };

/** What fixtures/probe.js gives on each engine. */
export const ON_WASM = { ...ANSWER, engine: "wasm", canForceWasm: true };

export const onJs = (reason) => ({
  ...ANSWER,
  engine: "js",
  reason: expect.stringMatching(reason),
  canForceWasm: false,
});
