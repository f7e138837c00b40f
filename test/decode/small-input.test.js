// On both sides of each size at which `decode` takes another path.

import { decode } from "enumwire";
import { describe, expect, test } from "vitest";
import { flatten } from "../support/chunks.js";
import { expectSame } from "../support/expect-same.js";
import { ENGINES, Open, outcome } from "../support/helpers.js";
import { oracleDecode, oracleEncode } from "../support/oracle.js";
import { enumOf } from "../support/scenarios.js";

describe.each([
  ["u8", {}, [0, 31, 32, 128, 129, 8192, 8193]],
  ["i8", { byteOffset: 3 }, [0, 31, 32, 128, 129, 8192, 8193]],
  ["u16", { endian: "big" }, [31, 32, 4096, 4097]],
  ["u64", {}, [31, 32, 1024, 1025]],
  ["u8", { stride: 20, fieldOffset: 15, bitWidth: 7 }, [31, 32, 409, 410]],
  // Few values, but more bytes than a window holds.
  ["u8", { stride: 20_000 }, [31, 32]],
])("%s with %j", (repr, layout, counts) => {
  const { E, spec } = enumOf(repr, [3n, 1n, 9n]);
  const unknown = repr === "i8" ? -100n : 100n;

  test.each(counts)("%i values equal the oracle's, whatever the last one is", (count) => {
    for (const last of [9n, unknown]) {
      const values = Array.from({ length: count }, (_, i) => [1n, 3n, 9n][i % 3]).fill(last, -1);
      const bytes = oracleEncode(repr, layout, values);
      for (const onUnknown of ["keep", "throw", "skip", { use: "V1" }]) {
        const { decoded } = oracleDecode(spec, layout, bytes, onUnknown);
        for (const engine of [...ENGINES, "auto"]) {
          const run = () => flatten([decode(E, bytes, { ...layout, engine, onUnknown })]);
          expectSame(outcome(run), decoded);
        }
      }
    }
  });
});

test("input that is detached while the options are read is refused, not taken as empty", () => {
  const bytes = new Uint8Array(100);
  const options = {
    get stride() {
      if (bytes.length > 0) structuredClone(bytes.buffer, { transfer: [bytes.buffer] });
      return 1;
    },
  };
  expect(() => decode(Open, bytes, options)).toThrow("The input is detached from its memory");
});
