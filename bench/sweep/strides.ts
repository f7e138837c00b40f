// Records of any size. The first byte is noise of 8 codes, and the next four are a number, if they are there.

import { seeded, sequence, tableOf, viewOf } from "../data.js";
import { type Answer, asItIs, type Job, type Library, side } from "../job.js";
import {
  type CountRow,
  countRows,
  LoopTotals,
  namesByCode,
  summaryAnswer,
} from "../jobs/totals.js";

function recordsOf({ openEnum, recordType }: Library, length: number, stride: number) {
  const Code = openEnum(tableOf(sequence(8, 0)));
  const bytes = new Uint8Array(length * stride);
  const [view, random] = [viewOf(bytes), seeded()];
  for (let at = 0; at < bytes.length; at += stride) {
    bytes[at] = random(8);
    if (stride >= 5) view.setInt32(at + 1, random(100_000), true);
  }
  const Coded = recordType({ code: { type: Code } }, { stride });
  const read = (rows: readonly CountRow[]): Answer => summaryAnswer(rows, Code);
  return { Code, Coded, bytes, view, names: namesByCode(Code), read };
}

export function countsOfRecords(stride: number): Job["prepare"] {
  return (library, length) => {
    const { Coded, bytes, names, read } = recordsOf(library, length, stride);
    const counts = new Uint32Array(256);
    const loop = (count: number): CountRow[] => {
      counts.fill(0);
      for (let at = 0; at < count * stride; at += stride) counts[bytes[at]]++;
      return countRows(counts, names);
    };
    return {
      inputs: [bytes],
      ours: (engine) =>
        side(() => library.queryRecords(Coded, bytes, { engine }).summarize({ by: "code" }), read),
      ordinary: side(loop, read),
    };
  };
}

export function totalsOfRecords(stride: number): Job["prepare"] {
  return (library, length) => {
    const { Code, bytes, view, names, read } = recordsOf(library, length, stride);
    const fields = { code: { type: Code }, value: { type: "i32", fieldOffset: 1 } } as const;
    const Valued = library.recordType(fields, { stride });
    const { add, clear, rows } = new LoopTotals(Int32Array, 256, [-(2 ** 31), 2 ** 31 - 1]);
    const loop = (count: number): CountRow[] => {
      clear();
      for (let at = 0; at < count * stride; at += stride)
        add(bytes[at], view.getInt32(at + 1, true));
      return rows(names);
    };
    return {
      inputs: [bytes],
      ours: (engine) =>
        side(
          () =>
            library.queryRecords(Valued, bytes, { engine }).summarize({ by: "code", of: "value" }),
          read,
        ),
      ordinary: side(loop, read),
    };
  };
}

export function someRecords(stride: number): Job["prepare"] {
  return (library, length) => {
    const { Code, Coded, bytes } = recordsOf(library, length, stride);
    const kept = new Uint8Array(bytes.length);
    const loop = (count: number): Uint8Array => {
      let size = 0;
      for (let at = 0; at < count * stride; at += stride) {
        if (bytes[at] !== 3) continue;
        kept.set(bytes.subarray(at, at + stride), size);
        size += stride;
      }
      return kept.slice(0, size);
    };
    return {
      inputs: [bytes],
      ours: (engine) =>
        side(
          () =>
            library
              .queryRecords(Coded, bytes, { engine })
              .where({ code: Code.from(3) })
              .toBytes(),
          asItIs,
        ),
      ordinary: side(loop, asItIs),
    };
  };
}
