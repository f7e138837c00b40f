// The answers that read no field through the run: counts, masks and positions.

import { grown } from "../../base/arrays.js";
import type { Fault } from "../../base/errors.js";
import { NO_BYTES } from "../../base/stored-bits.js";
import { copyOut } from "../../engine/heap.js";
import { allocate } from "../../engine/stack.js";
import type { Batch } from "../batch.js";
import type { ValueReader } from "../inputs.js";
import { CursorReader } from "../readers/cursor-reader.js";
import { type Answer, Run } from "../run.js";
import type { Source } from "../source.js";
import { Output } from "./output.js";

export function rowCount(): Answer<number> {
  let total = 0;
  const take = (batch: Batch): void => {
    total += batch.selected;
  };
  return { take, finish: () => total };
}

export function rowMask(): Answer<Uint8Array> {
  let mask = NO_BYTES;
  return {
    open(rows) {
      mask = new Uint8Array(rows);
    },
    take(batch) {
      const { first, count } = batch;
      // Messages are fewer than their bytes, but the items of trimmed ones may be more.
      if (first + count > mask.length) mask = grown(mask, 2 * (first + count));
      copyOut(batch.engine.spread(batch.bits(), count), count, mask, first);
    },
    finish: (rows = 0) => (rows === mask.length ? mask : grown(mask.subarray(0, rows), rows)),
  };
}

export function rowPositions(): Answer<Uint32Array> {
  const output = new Output(Uint32Array);
  return {
    rowBytes: output.rowBytes,
    open: (rows, selected) => output.open(rows, selected),
    take(batch) {
      const bits = batch.bits();
      const positions = allocate(4 * batch.selected);
      batch.engine.list(bits, batch.count, batch.first, positions);
      output.add(positions, 4 * batch.selected, batch.seen);
    },
    finish: () => output.finish(),
  };
}

/** The first fault of an input. It checks the fields of these sources, and builds nothing. */
export function findFault(reader: ValueReader, sources: readonly Source[]): Fault | undefined {
  if (reader instanceof CursorReader) reader.foldsRepeats = true;
  return new Run(reader, { sources, take() {} }).read();
}
