// Counts and totals by key.

import type { KeyArray, Total } from "../../engine/operations.js";
import type { Variant } from "../../enum/scalar.js";
import { groupKeys } from "../keys/group-keys.js";
import type { KeySpace } from "../keys/key-space.js";
import { checkMisfits } from "../keys/key-table.js";
import type { Consumer, Pass } from "../pass.js";
import { CHECK_AGAIN } from "../run.js";
import { type GetLanes, inputChanged, type Source } from "../source.js";
import { checkOfAll } from "./rows.js";

/** Gathers the groups of a pass. Several keys may mean the same, so one group may be added many times. */
export interface GroupCollector<T> {
  add(group: Variant[], count: number, totals: Total[]): void;
  finish(): T;
}

/** The tables for one space of keys. */
interface Tables {
  readonly space: KeySpace;
  add(keys: KeyArray): void;
  read(visit: (key: number, count: number, totals: Total[]) => void): void;
}

export function grouping<T>(
  pass: Pass,
  by: readonly Source[],
  of: readonly Source[],
  collector: GroupCollector<T>,
): Consumer<T> {
  // For few rows, numbering the keys is quicker than a table of 65,536. Only one such table of totals fits.
  const areFew = pass.plan.length < (of.length > 0 ? 2 ** 19 : 2 ** 16);
  const getKeys = groupKeys(pass, by, areFew || of.length > 1);
  const numbers = of.map((source) => pass.readerOf(source).lanes);
  let tables: Tables | undefined;
  const flush = (): void =>
    tables?.read((key, count, totals) => {
      const group = (tables as Tables).space.lanesOf(key).map((lane, i) => by[i].variantOf(lane));
      if (group.includes(undefined)) throw pass.isStrict ? inputChanged() : CHECK_AGAIN;
      collector.add(group as Variant[], count, totals);
    });
  return {
    check: checkOfGroups(pass, by),
    take() {
      const { array, space } = getKeys();
      if (space !== tables?.space) {
        flush();
        tables = of.length > 0 ? totalsTables(pass, space, of, numbers) : countTable(pass, space);
      }
      tables.add(array);
    },
    finish() {
      flush();
      return collector.finish();
    },
  };
}

/** A refused value shows in the counts, so the rows are searched for it only if there is one. */
function checkOfGroups(pass: Pass, by: readonly Source[]): () => void {
  const { sources } = pass.plan;
  if (pass.isStrict) return checkOfAll(pass, sources);
  pass.hasPutOffChecks = true;
  return () => {
    for (const source of by) checkMisfits(pass, source);
  };
}

function countTable(pass: Pass, space: KeySpace): Tables {
  const { operations } = pass;
  const counts = operations.allocate(Uint32Array, Math.max(1024, space.size), true) as Uint32Array;
  return {
    space,
    add: (keys) =>
      operations.count(keys, pass.rows, counts, pass.count, pass.chosen === pass.count),
    read(visit) {
      const { size } = space;
      for (let key = 0; key < size; key++) {
        const others = size > 256 ? 0 : counts[key + 256] + counts[key + 512] + counts[key + 768];
        if (counts[key] + others > 0) visit(key, counts[key] + others, []);
      }
    },
  };
}

function totalsTables(
  pass: Pass,
  space: KeySpace,
  of: readonly Source[],
  numbers: readonly GetLanes[],
): Tables {
  const tables = of.map((source) => pass.operations.createTotals(source, space.size));
  return {
    space,
    add(keys) {
      for (let i = 0; i < tables.length; i++)
        tables[i].add(keys, numbers[i](), pass.rows, pass.count);
    },
    read(visit) {
      for (let key = 0; key < space.size; key++) {
        const first = tables[0].read(key);
        if (first)
          visit(
            key,
            first.rows,
            tables.map((table, i) => (i ? (table.read(key) as Total) : first)),
          );
      }
    },
  };
}
