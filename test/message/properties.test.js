import { expect, inject, test } from "vitest";
import { expectMessages } from "../support/message-checks.js";
import { seeded } from "../support/random.js";
import { property, seeds } from "../support/scenarios.js";

test("both engines give what a plain framer does, in one call and in any chunks, up to any fault", () => {
  const endings = {};
  property(seeds, 1500, (seed) => {
    const ending = expectMessages(seeded(seed));
    endings[ending] = (endings[ending] ?? 0) + 1;
  });
  if (inject("fuzzSeconds")) console.log(endings);
  expect(Object.keys(endings).sort()).toEqual([
    "InvalidValueError",
    "MalformedInputError",
    "cut",
    "empty",
    "fault",
    "junk",
    "rejected",
    "sound",
  ]);
}, 1_200_000);
