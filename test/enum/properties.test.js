import { decode, flagSet } from "enumwire";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ENGINES, namesUpTo, REPRS } from "../support/helpers.js";
import { asRepr, bitsIn, oracleEncode, rangeOf } from "../support/oracle.js";
import { seeded } from "../support/random.js";
import { makeEnum, property, seeds } from "../support/scenarios.js";

describe.each(REPRS)("%s", { timeout: 0 }, (repr) => {
  const range = rangeOf(repr);
  const samples = fc.tuple(seeds, fc.constantFrom(2, 50, 2 ** 64)).map(([seed, spread]) => {
    const random = seeded(seed);
    const { E, spec } = makeEnum(repr, range, { count: [1, 20], spread }, random);
    const values = [...spec.indexOf.keys(), ...range, random.between(...range)];
    const variants = values.map((v) => spec.names[spec.indexOf.get(v)] ?? asRepr(repr, v));
    return { E, spec, values, variants, endian: random.pick(["little", "big"]) };
  });

  test("parse undoes format", () => {
    property(samples, 30, ({ E, variants }) => {
      expect(variants.map(E.format).map(E.parse)).toEqual(variants);
    });
  });

  test("write gives the oracle's bytes, and read undoes it", () => {
    property(samples, 30, ({ E, spec, variants, endian }) => {
      for (const variant of variants) {
        const bytes = new Uint8Array(3 + E.byteLength);
        E.write(bytes, 3, variant, endian);
        const value = spec.table[variant] ?? BigInt(variant);
        expect(bytes).toEqual(oracleEncode(repr, { endian, byteOffset: 3 }, [value]));
        expect(E.read(bytes, 3, endian)).toBe(variant);
      }
    });
  });

  test("bulk and scalar conversion agree, alternatives included", () => {
    property(samples, 30, ({ E, values, variants }) => {
      expect(values.map(E.from)).toEqual(variants);
      for (const engine of ENGINES) {
        expect(decode(E, values, { engine }).toArray()).toEqual(variants);
      }
    });
  });

  test("flags lose no bit through text or through names", () => {
    const values = fc.bigInt({ min: range[0], max: range[1] });
    const bits = fc.nat(bitsIn(repr) - 2).map((bit) => 1n << BigInt(bit));
    property(fc.tuple(fc.array(fc.oneof(bits, values)), values), 50, ([masks, value]) => {
      const table = Object.fromEntries(namesUpTo(masks.length).map((name, i) => [name, masks[i]]));
      const F = flagSet(table, { repr });
      expect(F.parse(F.format(value))).toBe(asRepr(repr, value));
      expect(BigInt(F.toValue(F.namesOf(value))) | BigInt(F.unknownBits(value))).toBe(value);
    });
  });
});
