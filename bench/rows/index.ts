// Every row of the benchmark, by name.

import { JOBS } from "../jobs/index.js";
import type { Row } from "../result.js";
import { SHAPES } from "../shapes/index.js";
import { CALL_ROWS } from "./calls.js";
import { contestRow } from "./contests.js";
import { HYPARQUET_ROWS } from "./hyparquet.js";
import { PEER_ROWS } from "./peers.js";
import { PROGRAM_ROWS } from "./programs.js";
import { SCALE_ROWS } from "./scale.js";

const jobRows = Object.entries(JOBS).map(([name, job]) => [`job-${name}`, contestRow(job, name)]);
const shapeRows = Object.entries(SHAPES).map(([name, shape]) => [
  `shape-${name}`,
  contestRow(shape),
]);

export const ROWS: Readonly<Record<string, Row>> = {
  ...Object.fromEntries([...jobRows, ...shapeRows]),
  ...CALL_ROWS,
  ...HYPARQUET_ROWS,
  ...PEER_ROWS,
  ...PROGRAM_ROWS,
  ...SCALE_ROWS,
};
