// Pairs of calls that do about the same work, and so should take about as long.

import { decode, decodeRecords, openEnum, query, recordType, scan } from "enumwire";
import { draw, scattered, seeded, sequence, tableOf } from "../data.js";
import { race, type Task } from "../measure.js";
import type { Row } from "../result.js";

/** `prepare` gives the call, and the one that it is measured by. It gets a small length for a check. */
function pair(
  label: string,
  unit: string,
  atMost: number | undefined,
  prepare: (length: number) => readonly [Task, Task],
): Row {
  return async ({ isCheck }) => {
    const [call, other] = prepare(isCheck ? 20_000 : 2_000_000);
    if (!isCheck)
      return [{ label, figure: (await race([call, other])).ratio(call, other), unit, atMost }];
    call();
    other();
    return [];
  };
}

function randomIds(length: number): Uint32Array {
  const random = seeded();
  return new Uint32Array(length).map(() => random(2 ** 32));
}

function listOf(id: Uint32Array, items: number): Task {
  const list = [...id.subarray(0, items)];
  return () => query({ id }).where({ id: list }).count();
}

const longerList = pair("A list of 17 ids", "x one of 16", 1.2, (length) => {
  const id = randomIds(length);
  return [listOf(id, 17), listOf(id, 16)];
});

const longestList = pair("A list of a million ids", "x a loop with a Set", 1, (length) => {
  const id = randomIds(length);
  const list = [...id.subarray(0, length / 2)];
  const loop = (): number => {
    const set = new Set(list);
    let found = 0;
    for (let i = 0; i < length; i++) if (set.has(id[i])) found++;
    return found;
  };
  return [listOf(id, length / 2), loop];
});

const Wide = openEnum({ A: 0, B: 1, None: 2 }, { repr: "u32" });
const REPLACING = { onUnknown: { use: "None" } } as const;

type Variants = Pick<
  ReturnType<typeof scan<typeof Wide, typeof REPLACING>>,
  "counts" | "mask" | "mapTo"
>;

function ofUnknowns(call: string, ask: (variants: Variants) => unknown): Row {
  return pair(`\`${call}\` of a scan of wide unknowns`, "x that through decode", 2, (length) => {
    const id = randomIds(length);
    return [() => ask(scan(Wide, id, REPLACING)), () => ask(decode(Wide, id, REPLACING))];
  });
}

const selecting = pair("`select` of a scan of wide unknowns", "x decode", 2, (length) => {
  const id = randomIds(length);
  return [() => query({ id: scan(Wide, id) }).select(), () => decode(Wide, id)];
});

const sparseNames = pair(
  "`counts` of a scan of 1,000 sparse names",
  "x that through decode",
  1,
  (length) => {
    const values = scattered(1000, 2 ** 32);
    const [E, codes] = [openEnum(tableOf(values), { repr: "u32" }), draw(values, length / 2)];
    return [() => scan(E, codes).counts(), () => decode(E, codes).counts()];
  },
);

const nulls = pair(
  "A plain array with null in the rows not chosen",
  "x one without",
  5,
  (length) => {
    const chosen = new Uint8Array(length / 10).map((_, i) => i & 1);
    const [holed, whole] = [null, 0].map((filler): Task => {
      const items = Array.from(chosen, (isChosen) => (isChosen ? 1 : filler)) as number[];
      return () =>
        query({ chosen, code: scan(Wide, items) })
          .where({ chosen: 1 })
          .summarize({ by: "code" });
    });
    return [holed, whole];
  },
);

const chain = pair("30,000 chained conditions", "x 3,000", 15, (length) => {
  const id = randomIds(1000);
  const [long, short] = [0.015, 0.0015].map(
    (share): Task =>
      () => {
        let rows = query({ id });
        for (let i = 0; i < share * length; i++) rows = rows.where({ id: { min: i } });
        return rows.count();
      },
  );
  return [long, short];
});

const fields = pair("`decodeRecords` of 4,000 fields", "x 400", 15, (length) => {
  const [many, few] = [4000, 400].map((stride): Task => {
    const table = sequence(stride, 0).map(
      (fieldOffset) => [`f${fieldOffset}`, { type: "u8", fieldOffset }] as const,
    );
    const [type, bytes] = [
      recordType(Object.fromEntries(table), { stride }),
      new Uint8Array((stride * length) / 1000),
    ];
    return () => decodeRecords(type, bytes);
  });
  return [many, few];
});

const tinyColumn: Row = async ({ isCheck }) => {
  const column = decode(openEnum({ A: 0, B: 1, None: 2 }), Uint8Array.of(0, 1, 1, 2, 9, 0, 1));
  const counts = (): unknown => column.counts();
  if (isCheck) return [];
  const figure = 1000 * (await race([counts])).ms(counts);
  return [{ label: "`counts` of a column of 7 values", figure, unit: "µs", atMost: 1.5 }];
};

/** It has no target. It shows how far the JS engine can fall behind. */
const jsRange = pair("A range of i64 on the JS engine", "x on WASM", undefined, (length) => {
  const time = BigInt64Array.from(randomIds(length), BigInt);
  const [js, wasm] = (["js", "wasm"] as const).map(
    (engine): Task =>
      () =>
        query({ time }, { engine })
          .where({ time: { min: 1e9, max: 2e9 } })
          .count(),
  );
  return [js, wasm];
});

export const CLIFF_ROWS: Readonly<Record<string, Row>> = {
  list: longerList,
  "long-list": longestList,
  select: selecting,
  counts: ofUnknowns("counts", (variants) => variants.counts()),
  mask: ofUnknowns("mask", (variants) => variants.mask("None")),
  map: ofUnknowns("mapTo", (variants) => variants.mapTo(Uint8Array, Wide.toValue)),
  sparse: sparseNames,
  nulls,
  chain,
  fields,
  tiny: tinyColumn,
  "js-range": jsRange,
};
