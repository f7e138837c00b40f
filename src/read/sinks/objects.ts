// `toArray` of records and messages. The run only chooses the rows, and field/codec.ts reads each where it lies.

import type { Fault } from "../../base/fault.js";
import { appended, type Row } from "../../base/rows.js";
import { inputChanged } from "../../base/views.js";
import type { Batch } from "../batch.js";
import type { Answer } from "../run.js";

/**
 * `read` fills the objects of the selected rows. It stops at one that is bad, and returns how many it has
 * read. `faultsIn` then tries the fields of that row in turn.
 */
export function rowObjects(
  read: (batch: Batch, objects: Row[]) => number,
  faultsIn: (batch: Batch, row: number) => (Fault | undefined)[],
): Answer<Row[]> {
  let [ofBatch, objects]: Row[][] = [[], []];
  return {
    // Reading a row is what checks it.
    check(batch) {
      ofBatch = new Array(batch.selected);
      const good = read(batch, ofBatch);
      if (good === ofBatch.length) return;
      const row = batch.rowOf(good);
      batch.fail(row, faultsIn(batch, row).find(Boolean) ?? { position: 0, error: inputChanged });
      ofBatch.length = good;
    },
    take() {
      objects = appended(objects, ofBatch);
    },
    finish() {
      const found = objects;
      [ofBatch, objects] = [[], []];
      return found;
    },
  };
}
