// Jobs on records.

import { bytesOf, foursOf, seeded, sequence, tableOf } from "../data.js";
import { asItIs, type Job, type Library, side } from "../job.js";
import { actions, noise, pointClasses, quality } from "./samples.js";
import { LoopTotals, namesByCode, summaryAnswer } from "./totals.js";

const clearPixels: Job["prepare"] = ({ closedEnum, queryRecords, recordType }, length) => {
  const [Bit, Confidence] = [
    closedEnum(["No", "Yes"]),
    closedEnum(["NotSet", "Low", "Medium", "High"]),
  ];
  const bit = (bitOffset: number) => ({ type: Bit, wire: "u16", bitOffset, bitWidth: 1 }) as const;
  const level = (bitOffset: number) =>
    ({ type: Confidence, wire: "u16", bitOffset, bitWidth: 2 }) as const;
  const fields = {
    fill: bit(0),
    dilated: bit(1),
    cirrus: bit(2),
    cloud: bit(3),
    shadow: level(10),
    haze: level(14),
  };
  const Quality = recordType(fields, { stride: 2 });
  const low = ["NotSet", "Low"] as const;
  const clear = {
    fill: "No",
    dilated: "No",
    cirrus: "No",
    cloud: "No",
    shadow: low,
    haze: low,
  } as const;
  const band = quality(length);
  const twos = foursOf(band);
  const one = (count: number): Uint8Array => {
    const mask = new Uint8Array(count);
    for (let i = 0; i < count; i++) {
      const bits = band[i];
      if ((bits & 15) === 0 && ((bits >> 10) & 3) <= 1 && bits >> 14 <= 1) mask[i] = 1;
    }
    return mask;
  };
  const marksOf = (two: number): number =>
    +((two & 0x880f) === 0) | (+((two & 0x880f0000) === 0) << 8);
  const four = (count: number): Uint8Array => {
    const marks = new Int32Array(count >> 2);
    for (let i = 0; i < count >> 2; i++)
      marks[i] = marksOf(twos[2 * i]) | (marksOf(twos[2 * i + 1]) << 16);
    return bytesOf(marks);
  };
  return {
    inputs: [bytesOf(band)],
    ours: (engine) =>
      side(() => queryRecords(Quality, band, { engine }).where(clear).mask(), asItIs),
    ordinary: side(one, asItIs),
    tuned: [side(four, asItIs)],
  };
};

const heights: Job["prepare"] = ({ openEnum, queryRecords, recordType }, length) => {
  const Surface = openEnum(tableOf(sequence(10, 0)));
  const code = { type: Surface, fieldOffset: 15, bitWidth: 5 } as const;
  const Point = recordType({ value: { type: "i32", fieldOffset: 8 }, code }, { stride: 28 });
  const bytes = noise(28 * length);
  const [view, words] = [new DataView(bytes.buffer), new Int32Array(bytes.buffer)];
  const random = seeded();
  for (const [i, surface] of pointClasses(length).entries()) {
    bytes[28 * i + 15] = (bytes[28 * i + 15] & 0xe0) | surface;
    words[7 * i + 2] = 9500 + random(1000 * surface);
  }
  const { add, clear, rows, answer } = new LoopTotals(Int32Array, 32, [-(2 ** 31), 2 ** 31 - 1]);
  const names = namesByCode(Surface);
  const byView = (count: number) => {
    clear();
    for (let at = 0; at < 28 * count; at += 28)
      add(view.getUint8(at + 15) & 31, view.getInt32(at + 8, true));
    return rows(names);
  };
  const byWords = (count: number): void => {
    clear();
    for (let at = 2; at < 7 * count; at += 7) add((words[at + 1] >> 24) & 31, words[at]);
  };
  return {
    inputs: [bytes],
    ours: (engine) =>
      side(
        () => queryRecords(Point, bytes, { engine }).summarize({ by: "code", of: "value" }),
        (rows) => summaryAnswer(rows, Surface),
      ),
    ordinary: side(byView, (found) => summaryAnswer(found, Surface)),
    tuned: [side(byWords, answer)],
  };
};

/** Records of 56 bytes, with a size at byte 32 and an action at byte 38. */
export function marketEvents({ openEnum, recordType }: Library, length: number) {
  const Action = openEnum(
    { Add: "A", Cancel: "C", Fill: "F", Modify: "M", Trade: "T" },
    { ascii: true },
  );
  const size = { type: "u32", fieldOffset: 32 } as const;
  const Event = recordType({ size, action: { type: Action, fieldOffset: 38 } }, { stride: 56 });
  const bytes = noise(56 * length);
  const words = new Int32Array(bytes.buffer);
  for (const [i, action] of actions(length).entries()) {
    bytes[56 * i + 38] = action;
    words[14 * i + 8] &= 15;
  }
  return { Action, Event, bytes, words };
}

const trades: Job["prepare"] = (library, length) => {
  const { Event, bytes, words } = marketEvents(library, length);
  const kept = new Uint8Array(bytes.length);
  const keptWords = new Int32Array(kept.buffer);
  const isTrade = (action: number): boolean => action === 84 || action === 70;
  const bySet = (count: number): Uint8Array => {
    let size = 0;
    for (let at = 0; at < 56 * count; at += 56) {
      if (!isTrade(bytes[at + 38])) continue;
      kept.set(bytes.subarray(at, at + 56), size);
      size += 56;
    }
    return kept.slice(0, size);
  };
  const byWords = (count: number): Uint8Array => {
    let size = 0;
    for (let at = 0; at < 14 * count; at += 14) {
      if (!isTrade((words[at + 9] >> 16) & 255)) continue;
      for (let word = 0; word < 14; word++) keptWords[size + word] = words[at + word];
      size += 14;
    }
    return kept.slice(0, 4 * size);
  };
  return {
    inputs: [bytes],
    ours: (engine) =>
      side(
        () =>
          library
            .queryRecords(Event, bytes, { engine })
            .where({ action: ["Trade", "Fill"] })
            .toBytes(),
        asItIs,
      ),
    ordinary: side(bySet, asItIs),
    tuned: [side(byWords, asItIs)],
  };
};

export const RECORDS: Readonly<Record<string, Job>> = {
  landsat: {
    label: "Landsat: mask of clear pixels",
    data: "1 M of 16 bits, and conditions on 6 fields",
    length: 2 ** 20,
    floor: 1.1,
    prepare: clearPixels,
  },
  las: {
    label: "LiDAR points: heights by class",
    data: "1 M records of 28 bytes, 6 classes in runs of 3",
    length: 2 ** 20,
    floor: 0.8,
    prepare: heights,
  },
  trades: {
    label: "Market events: keep the trades",
    data: "0.5 M records of 56 bytes, a seventh of them trades",
    length: 2 ** 19,
    floor: 1,
    prepare: trades,
  },
};
