import { expect, inject, test } from "vitest";
import { expectWholeValues } from "../support/codec-checks.js";
import { seeded } from "../support/random.js";
import { property, seeds } from "../support/scenarios.js";

test("random types read, write and answer as the oracle does, whole or damaged, in any chunks", () => {
  const checked = {};
  const tally = (what) => {
    checked[what] = (checked[what] ?? 0) + 1;
  };
  property(seeds, 2000, (seed) => {
    expectWholeValues(seeded(seed), tally);
    tally("type");
  });
  if (inject("fuzzSeconds")) console.log(checked);
  expect(Object.keys(checked).sort()).toEqual([
    "damage that reads",
    "damage that throws",
    "each",
    "edit",
    "junk",
    "stream",
    "summary",
    "type",
  ]);
}, 1_200_000);
