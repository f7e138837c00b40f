// Every row of the benchmark, by name.

import { FILE } from "../jobs/file.js";
import { JOBS } from "../jobs/index.js";
import type { Row } from "../result.js";
import { SHAPES } from "../shapes.js";
import { CLIFF_ROWS } from "./cliffs.js";
import { earlyCallsRow } from "./early-calls.js";
import { shapeRow, startRow } from "./guards.js";
import { jobRow } from "./jobs.js";
import { LONG_MESSAGE_ROWS } from "./long-messages.js";
import { CODEC_ROWS, PEER_ROWS } from "./peers.js";
import { SCALE_ROWS } from "./scale.js";

export const ROWS: Readonly<Record<string, Row>> = Object.fromEntries([
  ...Object.entries({ ...JOBS, ...FILE }).map(([name, job]) => [`job-${name}`, jobRow(job)]),
  ["early-calls", earlyCallsRow],
  ...Object.entries({ ...PEER_ROWS, ...CODEC_ROWS }),
  ...Object.entries(SHAPES).map(([name, shape]) => [`shape-${name}`, shapeRow(name, shape)]),
  ["shape-start", startRow],
  ...Object.entries(CLIFF_ROWS).map(([name, row]) => [`cliff-${name}`, row]),
  ...Object.entries({ ...SCALE_ROWS, ...LONG_MESSAGE_ROWS }).map(([name, row]) => [
    `scale-${name}`,
    row,
  ]),
]);
