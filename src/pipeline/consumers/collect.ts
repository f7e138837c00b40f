// The answers that hold something for each chosen row.

import { canonical } from "../../base/int-type.js";
import { ARRAY_OF, type IndexArray, type IntegerArray } from "../../base/integer-array.js";
import { recast } from "../../base/views.js";
import { indexArrayOf } from "../../engine/engine.js";
import type { Unknowns } from "../../engine/mapping.js";
import type { Rows } from "../../engine/operations.js";
import type { Definition } from "../../enum/definition.js";
import type { Variant } from "../../enum/scalar.js";
import { equality } from "../../plan/ranges.js";
import { KeyTable } from "../keys/key-table.js";
import type { Consumer, Pass, Plan } from "../pass.js";
import { runPass } from "../run.js";
import type { Source } from "../source.js";
import { Output } from "./output.js";

export function positionsOfRows(plan: Plan): Uint32Array {
  return runPass(plan, (pass) => {
    const output = new Output(pass, Uint32Array, 1);
    return {
      check() {},
      take() {
        pass.operations.list(
          pass.rows,
          pass.first,
          output.next(pass.chosen) as Uint32Array,
          pass.count,
        );
      },
      finish: () => output.finish() as Uint32Array,
    };
  });
}

/** Copies the items of `size` bytes that the chosen rows have. */
export function pickChosen(
  pass: Pass,
  items: ArrayBufferView,
  size: number,
  picked: ArrayBufferView,
): void {
  const { operations, chosen } = pass;
  const [from, to] = [items, picked].map((array) => recast(array, Uint8Array));
  if (chosen === pass.count) {
    to.set(from.subarray(0, chosen * size));
    return;
  }
  const getPlaces = pass.shared(pickChosen, () => {
    const places = pass.slot(Uint32Array) as Uint32Array;
    return pass.perWindow(() => {
      operations.list(pass.rows, 0, places, pass.count);
      return places;
    });
  });
  operations.pick(from, size, getPlaces(), to, chosen);
}

export function collectLanes(pass: Pass, source: Source): Consumer<IntegerArray> {
  const { lanes } = pass.readerOf(source);
  const output = new Output(pass, ARRAY_OF[source.lane.name], 1);
  return {
    check() {},
    take: () => pickChosen(pass, lanes(), source.lane.size, output.next(pass.chosen)),
    finish: () => output.finish(),
  };
}

/** The variants of a source, as a column of `def` holds them. */
export function collectColumn(
  pass: Pass,
  source: Source,
  def: Definition,
): Consumer<{ indices: IndexArray; unknowns: Unknowns }> {
  const { operations } = pass;
  const Indices = indexArrayOf(def);
  const unknownIndex = def.names.length;
  const indexOf = (variant: Variant): number =>
    def.indexByName.get(variant as string) ?? unknownIndex;
  const table = new KeyTable(pass, source, Indices, indexOf);
  const indices = pass.slot(Indices);
  const output = new Output(pass, Indices, 1);
  const unknowns = listingUnknowns(pass, source, def);
  const isUnknown = equality(0xffffn, BigInt(unknownIndex));
  return {
    check: () => table.update(),
    take() {
      const first = output.length;
      const picked = output.next(pass.chosen);
      table.lookUp(indices);
      pickChosen(pass, indices, Indices.BYTES_PER_ELEMENT, picked);
      operations.matchRange(picked, isUnknown, pass.hits, pass.chosen);
      unknowns.take(pass.hits, first);
    },
    finish: () => ({ indices: output.finish() as IndexArray, unknowns: unknowns.finish() }),
  };
}

/** `take` gets a bit for each chosen row that is an unknown, and the first one's place in the column. */
function listingUnknowns(
  pass: Pass,
  source: Source,
  { type }: Definition,
): { take(hits: Rows, first: number): void; finish(): Unknowns } {
  const { operations } = pass;
  const Values = ARRAY_OF[type.name];
  const table = new KeyTable(pass, source, Values, (variant) =>
    canonical(typeof variant === "string" ? 0 : variant, type),
  );
  const [positions, values] = [new Output(pass, Uint32Array), new Output(pass, Values)];
  const places = pass.slot(Uint32Array) as Uint32Array;
  const [all, chosen] = [pass.slot(Values), pass.slot(Values)];
  return {
    take(hits, first) {
      const found = operations.list(hits, 0, places, pass.chosen);
      if (found === 0) return;
      operations.list(hits, first, positions.next(found) as Uint32Array, pass.chosen);
      table.update();
      table.lookUp(all);
      pickChosen(pass, all, type.size, chosen);
      const [from, to] = [chosen, values.next(found)].map((array) => recast(array, Uint8Array));
      operations.pick(from, type.size, places, to, found);
    },
    finish: () => ({ positions: positions.finish() as Uint32Array, values: values.finish() }),
  };
}
