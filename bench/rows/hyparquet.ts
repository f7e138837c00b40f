// The same Parquet pages in hyparquet, which unpacks them and validates nothing.

import { closedEnum, decode } from "enumwire";
import { readRleBitPackedHybrid } from "hyparquet/src/encoding.js";
import { requireSame } from "../contest.js";
import { parquetPage } from "../data.js";
import { race } from "../measure.js";
import type { Row } from "../result.js";

const COUNT = 20_000;

function pageRow(kind: string, mostGroups: number, mostRepeats: number): Row {
  return ({ isCheck }) => {
    const Flag = closedEnum(["None", "Returned", "Accepted"]);
    const page = parquetPage(COUNT, mostGroups, mostRepeats);
    const view = new DataView(page.buffer);
    const [into, output] = [new Uint8Array(COUNT), new Uint8Array(COUNT)];
    const ours = (): unknown =>
      decode(Flag, page, { encoding: "rle", bitWidth: 2, count: COUNT, into });
    const theirs = (): void => readRleBitPackedHybrid({ view, offset: 0 }, 2, output, page.length);
    ours();
    theirs();
    requireSame([into], [output]);
    if (isCheck) return [];
    const { ms, ratio } = race([ours, theirs]);
    const [figure, ns] = [ratio(theirs, ours), (ms(ours) * 1e6) / COUNT];
    return [{ label: `Parquet, ${kind}`, figure, unit: "x hyparquet", atLeast: 1, ns }];
  };
}

export const HYPARQUET_ROWS: Readonly<Record<string, Row>> = {
  "hyparquet-long": pageRow("long runs", 1, 4000),
  "hyparquet-short": pageRow("short runs", 2, 16),
  "hyparquet-packed": pageRow("packed runs alone", 63, 0),
};
