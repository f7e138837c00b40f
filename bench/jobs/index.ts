// The jobs that browsers can run too.

import type { Job } from "../job.js";
import { GAME } from "./game.js";
import { LINKS } from "./links.js";
import { LOGS } from "./logs.js";
import { MESSAGES } from "./messages.js";
import { ONE_RASTER } from "./one-raster.js";
import { PACKED } from "./packed.js";
import { QUESTIONS } from "./questions.js";
import { RECORDS } from "./records.js";
import { STREAMS } from "./streams.js";
import { TWO_RASTERS } from "./two-rasters.js";

export const ON_ARRAYS: Readonly<Record<string, Job>> = {
  ...ONE_RASTER,
  ...TWO_RASTERS,
  ...PACKED,
  ...QUESTIONS,
  ...RECORDS,
};

export const ON_STREAMS: Readonly<Record<string, Job>> = {
  ...STREAMS,
  ...MESSAGES,
  ...LOGS,
  ...LINKS,
  ...GAME,
};

export const JOBS: Readonly<Record<string, Job>> = { ...ON_ARRAYS, ...ON_STREAMS };
