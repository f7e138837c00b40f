// The jobs that browsers can run too.

import type { Job } from "../job.js";
import { ONE_RASTER } from "./one-raster.js";
import { PACKED } from "./packed.js";
import { RECORDS } from "./records.js";
import { TWO_RASTERS } from "./two-rasters.js";

export const JOBS: Readonly<Record<string, Job>> = {
  ...ONE_RASTER,
  ...TWO_RASTERS,
  ...PACKED,
  ...RECORDS,
};
