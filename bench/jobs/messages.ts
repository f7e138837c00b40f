// Jobs on messages of varying size, in the form of NASDAQ's ITCH 5.0.

import { seeded, viewOf } from "../data.js";
import { type Answer, type Job, type Library, side } from "../job.js";
import { bigU16, bigU32, cut, joined, loopsOver, pushAll, type Walk } from "./chunks.js";
import { type CountRow, countRows, LoopTotals, namesByCode, summaryAnswer } from "./totals.js";

export const ADD = 65;

/**
 * Each kind's letter, its size with the length before it, and its share in thousandths. The shares are those of
 * 29 March 2018, as stefan-jansen/machine-learning-for-trading counts them.
 */
const MIX: readonly (readonly [string, number, number])[] = [
  ["A", 38, 443],
  ["D", 21, 434],
  ["U", 37, 71],
  ["E", 33, 22],
  ["X", 25, 17],
  ["F", 42, 9],
  ["P", 46, 4],
];
const KINDS = MIX.flatMap(([letter, size, share]) =>
  Array.from({ length: share }, () => ({ code: letter.charCodeAt(0), size })),
);

export const STOCKS = 8000;

const longest = 46;

/** The kind is `code`. An order's shares are its `value`. A few of the stocks are busy. */
export function itchFeed({ openEnum, messageType }: Library, length: number) {
  const Kind = openEnum({ Add: "A", Delete: "D", Executed: "E", Trade: "P" }, { ascii: true });
  const Add = {
    stock: { type: "u16", fieldOffset: 3 },
    value: { type: "u32", fieldOffset: 22 },
    price: { type: "u32", fieldOffset: 34 },
  } as const;
  const Itch = messageType(
    { code: { type: Kind, fieldOffset: 2 } },
    { endian: "big", size: { wire: "u16", plus: 2 }, tag: "code", cases: { Add } },
  );
  const random = seeded();
  const kinds = Array.from({ length }, () => KINDS[random(KINDS.length)]);
  const bytes = new Uint8Array(kinds.reduce((sum, { size }) => sum + size, 0));
  const view = viewOf(bytes);
  let at = 0;
  for (const { code, size } of kinds) {
    view.setUint16(at, size - 2);
    view.setUint8(at + 2, code);
    view.setUint16(at + 3, (37 * random(1 + random(1 + random(STOCKS)))) % STOCKS);
    if (code === ADD) view.setUint32(at + 22, 1 + random(2500));
    if (code === ADD) view.setUint32(at + 34, 50_000 + random(200_000));
    at += size;
  }
  return { Kind, Itch, bytes };
}

/** The size of the message at `at`, or 0 if it does not end by `end`. */
function sizeAt(bytes: Uint8Array, at: number, end: number): number {
  const size = at + 2 <= end ? 2 + bigU16(bytes, at) : 0;
  return at + size <= end ? size : 0;
}

const byKind: Job["prepare"] = (library, length) => {
  const { Kind, Itch, bytes } = itchFeed(library, length);
  const [counts, names, view] = [new Uint32Array(256), namesByCode(Kind), viewOf(bytes)];
  const loop = (count: number): CountRow[] => {
    counts.fill(0);
    for (let at = 0; count > 0; count--, at += 2 + view.getUint16(at)) counts[bytes[at + 2]]++;
    return countRows(counts, names);
  };
  const read = (rows: readonly CountRow[]): Answer => summaryAnswer(rows, Kind);
  return {
    inputs: [bytes],
    ordinary: side(loop, read),
    ours: (engine) =>
      side(() => library.queryMessages(Itch, bytes, { engine }).summarize({ by: "code" }), read),
  };
};

export function sharesByStock(chunkBytes: number): Job["prepare"] {
  return (library, length) => {
    const { Itch, bytes } = itchFeed(library, length);
    const { add, clear, rows } = new LoopTotals(Float64Array, STOCKS, [0, 2 ** 32]);
    const walk: Walk = (chunk, at, end) => {
      for (let size = sizeAt(chunk, at, end); size > 0; size = sizeAt(chunk, at, end)) {
        if (chunk[at + 2] === ADD) add(bigU16(chunk, at + 3), bigU32(chunk, at + 22));
        at += size;
      }
      return at;
    };
    const chunks = cut(bytes, chunkBytes);
    const loop = { longest, walk, start: clear, finish: () => rows(), read: summaryAnswer };
    return {
      inputs: [bytes],
      ...loopsOver(chunks, length, loop),
      ours: (engine) =>
        side(
          () => {
            const orders = library.prepareQuery(Itch, { engine }).only("Add");
            return pushAll(orders.summarize({ by: "stock", of: "value" }), chunks);
          },
          (found) => summaryAnswer(found.map((row) => ({ ...row, code: row.stock }))),
        ),
    };
  };
}

export function withoutOrders(chunkBytes: number): Job["prepare"] {
  return (library, length) => {
    const { Itch, bytes } = itchFeed(library, length);
    const out = new Uint8Array(chunkBytes + 2 * longest);
    const outView = viewOf(out);
    let parts: Uint8Array[] = [];
    const walk: Walk = (chunk, at, end) => {
      let to = 0;
      for (let size = sizeAt(chunk, at, end); size > 0; size = sizeAt(chunk, at, end)) {
        if (chunk[at + 2] !== ADD) for (let i = 0; i < size; i++) out[to++] = chunk[at + i];
        at += size;
      }
      parts.push(out.slice(0, to));
      return at;
    };
    const tunedWalk: Walk = (chunk, at, end) => {
      const view = viewOf(chunk);
      let to = 0;
      for (let size = sizeAt(chunk, at, end); size > 0; size = sizeAt(chunk, at, end)) {
        at += size;
        if (chunk[at - size + 2] === ADD) continue;
        for (let i = -size; i < -4; i += 4)
          outView.setInt32(to + size + i, view.getInt32(at + i, true), true);
        to += size;
        outView.setInt32(to - 4, view.getInt32(at - 4, true), true);
      }
      parts.push(out.slice(0, to));
      return at;
    };
    const start = (): void => {
      parts = [];
    };
    const chunks = cut(bytes, chunkBytes);
    const loop = { longest, walk, tunedWalk, start, finish: () => parts, read: joined };
    return {
      inputs: [bytes],
      ...loopsOver(chunks, length, loop),
      ours: (engine) =>
        side(() => {
          const others = library.prepareQuery(Itch, { engine }).where({ code: { not: "Add" } });
          const running = others.toBytes();
          return [...chunks.map((chunk) => running.push(chunk)), running.end()];
        }, joined),
    };
  };
}

export interface Order {
  readonly code: string;
  readonly stock: number;
  readonly value: number;
  readonly price: number;
  readonly bytes: Uint8Array;
}

/** Takes the orders of each chunk and lets them go, as a program does. It keeps a sum of all their parts. */
export class Tape {
  readonly sums: number[] = [0, 0, 0, 0];

  add(orders: readonly Order[]): void {
    const { sums } = this;
    for (const { code, stock, value, price, bytes } of orders) {
      sums[0] += code.length + bytes[2];
      sums[1] += stock;
      sums[2] += value;
      sums[3] += price;
    }
  }
}

export function orderObjects(chunkBytes: number): Job["prepare"] {
  return (library, length) => {
    const { Itch, bytes } = itchFeed(library, length);
    let tape = new Tape();
    const walk: Walk = (chunk, at, end) => {
      const orders: Order[] = [];
      const { buffer, byteOffset } = chunk;
      for (let size = sizeAt(chunk, at, end); size > 0; size = sizeAt(chunk, at, end)) {
        if (chunk[at + 2] === ADD) {
          orders.push({
            code: "Add",
            stock: bigU16(chunk, at + 3),
            value: bigU32(chunk, at + 22),
            price: bigU32(chunk, at + 34),
            bytes: new Uint8Array(buffer, byteOffset + at, size),
          });
        }
        at += size;
      }
      tape.add(orders);
      return at;
    };
    const start = (): void => {
      tape = new Tape();
    };
    const chunks = cut(bytes, chunkBytes);
    const read = ({ sums }: Tape): Answer => sums;
    return {
      inputs: [bytes],
      ...loopsOver(chunks, length, { longest, walk, start, finish: () => tape, read }),
      ours: (engine) =>
        side(() => {
          const running = library.prepareQuery(Itch, { engine }).only("Add").toArray();
          start();
          for (const chunk of chunks) tape.add(running.push(chunk));
          tape.add(running.end());
          return tape;
        }, read),
    };
  };
}

const length = 2 ** 18;
const data = "260,000 messages of 21 to 46 bytes, in chunks of 64 KiB";

export const MESSAGES: Readonly<Record<string, Job>> = {
  kinds: {
    label: "ITCH: messages by kind",
    data: "260,000 messages of 21 to 46 bytes, in a real day's mix",
    length,
    floor: 0.35,
    prepare: byKind,
  },
  shares: {
    label: "ITCH: shares of 8,000 stocks",
    data,
    length,
    floor: 0.7,
    prepare: sharesByStock(65_536),
  },
  filter: {
    label: "ITCH: drop the new orders",
    data,
    length,
    floor: 1.4,
    prepare: withoutOrders(65_536),
  },
  objects: {
    label: "ITCH: orders as objects",
    data,
    length,
    floor: 0.4,
    prepare: orderObjects(65_536),
  },
};
