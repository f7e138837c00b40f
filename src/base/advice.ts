// What to use instead, for an argument that is one of our definitions but not the one that a call takes.

import { show } from "./wording.js";

/** By a member that only that kind has. A message type has `fields` too, so that cannot tell. */
const KINDS = Object.entries({
  unknownIndex: ["an enum", "use decode, scan or createDecoder, or make it the type of a field"],
  unknownBits: [
    "a flag set",
    "to read flags in bulk, use scan, or make it the type of a field in recordType",
  ],
  stride: ["a record type", "use decodeRecords, encodeRecords, queryRecords or prepareQuery"],
  cases: ["a message type", "use queryMessages or prepareQuery"],
});

/** The error for a value that is not the `expected` kind of definition, which `maker` gives. */
export function wrongDefinition(expected: string, maker: string, value: unknown): TypeError {
  // Options have some of the same keys, but are not frozen.
  const isOurs = typeof value === "object" && value !== null && Object.isFrozen(value);
  const [kind, fix] = KINDS.find(([member]) => isOurs && member in value)?.[1] ?? [];
  const found =
    kind === expected
      ? "one of another version of enumwire; update both copies"
      : kind
        ? `${kind}; ${fix}`
        : show(value);
  return new TypeError(`Expected ${expected} from ${maker}, got ${found}`);
}

/** What to add to an error for a name such as "u24", which is a wire and not the `option`. */
export function adviceForWire(name: unknown, option: string): string {
  const [, sign, bits] = (typeof name === "string" && /^([ui])(24|40|48|56)$/.exec(name)) || [];
  if (!sign) return "";
  return `; use the ${option} "${sign}${bits === "24" ? 32 : 64}", and read it with wire: "${name}"`;
}
