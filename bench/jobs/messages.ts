// Jobs on messages of varying size, in the form of NASDAQ's ITCH 5.0.

import { seeded } from "../data.js";
import { asItIs, type Job, type Library, side } from "../job.js";
import { countsAnswer, LoopTotals, rowsAnswer } from "./totals.js";

const [ADD, TRADE] = [65, 80];

/** Each kind's code, its size with the length before it, and its share in thousandths, as in RITCH's sample. */
const KINDS = [
  [ADD, 38, 416],
  [TRADE, 46, 416],
  [68, 21, 146],
  [69, 33, 17],
  [88, 25, 4],
  [85, 37, 1],
].flatMap(([code, size, share]) => Array.from({ length: share }, () => ({ code, size })));

export function itchFeed({ openEnum, messageType }: Library, length: number) {
  const Kind = openEnum({ Add: "A", Delete: "D", Executed: "E", Trade: "P" }, { ascii: true });
  const Trade = {
    stock: { type: "u16", fieldOffset: 3 },
    shares: { type: "u32", fieldOffset: 22 },
  } as const;
  const Itch = messageType(
    { kind: { type: Kind, fieldOffset: 2 } },
    { endian: "big", size: { wire: "u16", plus: 2 }, tag: "kind", cases: { Trade } },
  );
  const random = seeded();
  const kinds = Array.from({ length }, () => KINDS[random(KINDS.length)]);
  const bytes = new Uint8Array(kinds.reduce((sum, { size }) => sum + size, 0));
  const view = new DataView(bytes.buffer);
  let at = 0;
  for (const { code, size } of kinds) {
    view.setUint16(at, size - 2);
    view.setUint8(at + 2, code);
    view.setUint16(at + 3, 1 + random(3));
    if (code === TRADE) view.setUint32(at + 22, 1 + random(2500));
    at += size;
  }
  return { Kind, Itch, bytes, view };
}

const byKind: Job["prepare"] = (library, length) => {
  const { Kind, Itch, bytes, view } = itchFeed(library, length);
  const counts = new Uint32Array(256);
  const loop = (count: number): Uint32Array => {
    counts.fill(0);
    for (let at = 0; count > 0; count--, at += 2 + view.getUint16(at)) counts[bytes[at + 2]]++;
    return counts;
  };
  return {
    inputs: [bytes],
    ordinary: side(loop, countsAnswer),
    ours: (engine) =>
      side(
        () => library.queryMessages(Itch, bytes, { engine }).summarize({ by: "kind" }),
        (rows) => rowsAnswer(rows.map(({ kind, count }) => [Kind.toValue(kind), count])),
      ),
  };
};

const sharesByStock: Job["prepare"] = (library, length) => {
  const { Itch, bytes, view } = itchFeed(library, length);
  const { counts, sums, mins, maxes, clear, answer } = new LoopTotals(Float64Array, 256, [
    0,
    2 ** 32,
  ]);
  const loop = (count: number): void => {
    clear();
    for (let at = 0; count > 0; count--, at += 2 + view.getUint16(at)) {
      if (bytes[at + 2] !== TRADE) continue;
      const stock = view.getUint16(at + 3);
      const shares = view.getUint32(at + 22);
      counts[stock]++;
      sums[stock] += shares;
      if (shares < mins[stock]) mins[stock] = shares;
      if (shares > maxes[stock]) maxes[stock] = shares;
    }
  };
  return {
    inputs: [bytes],
    ordinary: side(loop, answer),
    ours: (engine) =>
      side(
        () =>
          library
            .queryMessages(Itch, bytes, { engine })
            .only("Trade")
            .summarize({ by: "stock", of: "shares" }),
        (rows) =>
          rows.flatMap(({ stock, shares: { count, min, max, sum } }) => [
            stock,
            count,
            min,
            max,
            sum,
          ]),
      ),
  };
};

const withoutOrders: Job["prepare"] = (library, length) => {
  const { Itch, bytes, view } = itchFeed(library, length);
  const kept = new Uint8Array(bytes.length);
  const keptView = new DataView(kept.buffer);
  const bySet = (count: number): Uint8Array => {
    let to = 0;
    for (let at = 0, size = 0; count > 0; count--, at += size) {
      size = 2 + view.getUint16(at);
      if (bytes[at + 2] === ADD) continue;
      kept.set(bytes.subarray(at, at + size), to);
      to += size;
    }
    return kept.slice(0, to);
  };
  const byWords = (count: number): Uint8Array => {
    let to = 0;
    for (let at = 0, size = 0; count > 0; count--, at += size) {
      size = 2 + view.getUint16(at);
      if (bytes[at + 2] === ADD) continue;
      for (let i = 0; i < size - 4; i += 4)
        keptView.setInt32(to + i, view.getInt32(at + i, true), true);
      to += size;
      keptView.setInt32(to - 4, view.getInt32(at + size - 4, true), true);
    }
    return kept.slice(0, to);
  };
  return {
    inputs: [bytes],
    ordinary: side(bySet, asItIs),
    tuned: [side(byWords, asItIs)],
    ours: (engine) =>
      side(
        () =>
          library
            .queryMessages(Itch, bytes, { engine })
            .where({ kind: { not: "Add" } })
            .toBytes(),
        asItIs,
      ),
  };
};

const length = 2 ** 18;

export const MESSAGES: Readonly<Record<string, Job>> = {
  kinds: { label: "Count by kind", length, floor: 0.35, prepare: byKind },
  shares: { label: "Shares of the trades, by stock", length, floor: 0.7, prepare: sharesByStock },
  filter: { label: "Drop the new orders", length, floor: 1.4, prepare: withoutOrders },
};
