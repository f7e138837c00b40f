// What is done with a column, against a loop over the bytes that it was decoded from.

import type { Column, OpenEnum } from "enumwire";
import type { Answer, Entry, Library } from "../contest.js";
import { draw, lookUpTable, type Mix, sequence, TWELVE, tableOf, totalsOf } from "../data.js";
import { compile, type Loop } from "./loops.js";

interface Given {
  readonly library: Library;
  readonly E: OpenEnum<string, "u8">;
  readonly input: Uint8Array;
  readonly column: Column<ReturnType<Given["E"]["from"]>, "u8">;
}

interface Operation {
  readonly ours: () => Answer;
  readonly loops: readonly Loop[];
  readonly constants: Record<string, unknown>;
}

type Describe = (given: Given) => Operation;

function operation(describe: Describe, mix: Mix = {}, values = TWELVE): Entry["prepare"] {
  return (library, length) => {
    const E: Given["E"] = library.openEnum(tableOf(values));
    const input = Uint8Array.from(draw(values, length, mix));
    const column = library.decode(E, input);
    const { ours, loops, constants } = describe({ library, E, input, column });
    const plain = loops.flatMap((loop) => compile(loop, { ...constants, input }));
    return { input, ours, plain };
  };
}

const counts: Describe = ({ E, column }) => ({
  ours: () => [totalsOf(column.counts(), E.toValue)],
  constants: { totals: new Uint32Array(1024) },
  loops: ["0", "(i - first) * 256"].map((tally) => ({
    before: "totals.fill(0);",
    step: `totals[${tally} + input[i]]++;`,
    answer: `[totals.slice(0, 256).map((n, v) => n + totals[v + 256] + totals[v + 512] + totals[v + 768])]`,
  })),
});

const positionsOf: Describe = ({ column }) => ({
  ours: () => [column.positionsOf("V2")],
  constants: { places: new Uint32Array(column.length) },
  loops: [
    "if (input[i] === 3) places[found++] = i;",
    "places[found] = i; found += +(input[i] === 3);",
  ].map((step) => ({ before: "let found = 0;", step, answer: "[places.slice(0, found)]" })),
});

const mask: Describe = ({ column }) => ({
  ours: () => [column.mask("V2", "V7")],
  constants: { wanted: new Uint8Array(256).map((_, value) => Number(value === 3 || value === 8)) },
  loops: [
    {
      before: "const marks = new Uint8Array(count);",
      step: "marks[i] = wanted[input[i]];",
      answer: "[marks]",
    },
  ],
});

const THROUGH_TABLE: Loop = { step: "output[i] = table[source[i]];", answer: "[output]" };

const mapTo: Describe = ({ E, input, column }) => {
  const table = new Uint32Array(256).map((_, value) => value * 0x01030507);
  const target = new Uint32Array(column.length);
  return {
    ours: () => [column.mapTo(target, (variant) => table[E.toValue(variant)])],
    constants: { table, source: input, output: target.slice() },
    loops: [THROUGH_TABLE],
  };
};

const encodeColumn: Describe = ({ library, E, column }) => {
  const into = new Uint8Array(column.length);
  return {
    ours: () => [library.encode(E, column, { into })],
    constants: { table: Uint8Array.from(TWELVE), source: column.indices, output: into.slice() },
    loops: [THROUGH_TABLE],
  };
};

const encodeNames: Describe = ({ library, E, column }) => {
  const names = column.toArray();
  const into = new Uint8Array(column.length);
  const step = `
    const value = table.get(names[i]);
    if (value === undefined) throw new Error("no such name");
    output[i] = value;`;
  return {
    ours: () => [library.encode(E, names, { into })],
    constants: { table: new Map(Object.entries(E.values)), names, output: into.slice() },
    loops: [{ step, answer: "[output]" }],
  };
};

const findUnknown: Describe = ({ library, E, input }) => {
  input[input.length - 1] = 0;
  return {
    ours: () => [[library.findUnknown(E, input)]],
    constants: { table: lookUpTable(TWELVE) },
    loops: [{ step: "if (table[input[i]] === 12) return [[i]];", answer: "[[-1]]" }],
  };
};

/** An operation on values in random order, and in patches. */
function inBothOrders(
  name: string,
  label: string,
  floor: number,
  prepare: (mix: Mix) => Entry["prepare"],
): Record<string, Entry> {
  return {
    [name]: { label, floor, prepare: prepare({}) },
    [`${name}-patches`]: { label: `${label}, in patches`, floor, prepare: prepare({ patch: 12 }) },
  };
}

const HALF = { unknownShare: 0.5 };

export const OPERATIONS: Readonly<Record<string, Entry>> = {
  find: { label: "`findUnknown`", floor: 7, prepare: operation(findUnknown) },
  encode: { label: "`encode` of a column", floor: 5, prepare: operation(encodeColumn) },
  "encode-names": { label: "`encode` of names", floor: 1, prepare: operation(encodeNames) },
  counts: { label: "`counts`", floor: 3.4, prepare: operation(counts) },
  ...inBothOrders("counts-unknown", "`counts`, 50% unknown", 1.5, (mix) =>
    operation(counts, { ...mix, ...HALF }),
  ),
  ...inBothOrders("positions", "`positionsOf`", 3, (mix) => operation(positionsOf, mix)),
  ...inBothOrders("positions-unknown", "`positionsOf`, 50% unknown", 3, (mix) =>
    operation(positionsOf, { ...mix, ...HALF }),
  ),
  ...inBothOrders("mask", "`mask`", 4, (mix) => operation(mask, mix)),
  ...inBothOrders("map-12", "`mapTo`, 12 variants", 1.5, (mix) => operation(mapTo, mix)),
  ...inBothOrders("map-32", "`mapTo`, 32 variants", 1.5, (mix) =>
    operation(mapTo, mix, sequence(32)),
  ),
};
