// The answers that need only the selection.

import { copyOut } from "../../engine/heap.js";
import { allocate } from "../../engine/stack.js";
import type { Batch } from "../batch.js";
import type { Run, Sink } from "../run.js";
import { Output } from "./output.js";

/**
 * A run, and how many rows its one piece has. For messages, and varints that have not been counted, that
 * is only an upper bound.
 */
export interface Call {
  readonly run: Run;
  readonly length: number;
}

export function countRows({ run, length }: Call): number {
  const sink = new RowCount();
  run.feed(sink, length);
  return sink.total;
}

export function maskOfRows({ run, length }: Call): Uint8Array {
  const sink = new Mask(length);
  run.feed(sink, length);
  return run.rows === length ? sink.bytes : sink.bytes.slice(0, run.rows);
}

export function positionsOfRows({ run, length }: Call): Uint32Array {
  const sink = new Positions();
  run.feed(sink, length);
  return sink.output.finish(Uint32Array);
}

class RowCount implements Sink {
  total = 0;

  take(batch: Batch): void {
    this.total += batch.selected;
  }
}

class Mask implements Sink {
  readonly bytes: Uint8Array;

  constructor(length: number) {
    this.bytes = new Uint8Array(length);
  }

  take(batch: Batch): void {
    const marks = batch.engine.spread(batch.bits(), batch.count);
    copyOut(marks, batch.count, this.bytes, batch.first);
  }
}

class Positions implements Sink {
  readonly rowBytes: number = 4;
  readonly output: Output = new Output();

  open(rows: number, selected: number | undefined): void {
    this.output.open(rows, 4, selected === undefined ? undefined : new Uint32Array(selected));
  }

  take(batch: Batch): void {
    const bits = batch.bits();
    const positions = allocate(4 * batch.selected);
    batch.engine.list(bits, batch.count, batch.first, positions);
    this.output.add(positions, 4 * batch.selected, batch.seen);
  }
}
