// What two threads gain on a raster in shared memory. They are running already, as in a pool.

import assert from "node:assert/strict";
import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { mergeSummaries, openEnum, query, scan } from "enumwire";
import { CHECK_LENGTH } from "../job.js";
import { MAP_PIXELS } from "../jobs/one-raster.js";
import { landCover } from "../jobs/samples.js";
import { race } from "../measure.js";
import type { Row } from "../result.js";

const WORKER = `
  const { parentPort } = require("node:worker_threads");
  import(${JSON.stringify(import.meta.resolve("enumwire"))}).then(({ openEnum, query, scan }) => {
    const Cover = openEnum({ Forest: 2 });
    parentPort.on("message", (pixels) =>
      parentPort.postMessage(query({ cover: scan(Cover, pixels) }).summarize({ by: "cover" })));
  });`;

export const workersRow: Row = async ({ isCheck }) => {
  const length = isCheck ? CHECK_LENGTH : MAP_PIXELS;
  const pixels = new Uint8Array(new SharedArrayBuffer(length));
  pixels.set(landCover(length));
  const Cover = openEnum({ Forest: 2 });
  const alone = (): object[] => query({ cover: scan(Cover, pixels) }).summarize({ by: "cover" });
  const workers = [0, 1].map(() => new Worker(WORKER, { eval: true }));
  const together = async (): Promise<object[]> => {
    const replies = workers.map((worker, i) => {
      worker.postMessage(pixels.subarray((i * length) / 2, ((i + 1) * length) / 2));
      return once(worker, "message");
    });
    return mergeSummaries((await Promise.all(replies)).flat());
  };
  assert.deepEqual(new Set(await together()), new Set(alone()));
  const figure = isCheck ? 0 : (await race([alone, together])).ratio(alone, together);
  await Promise.all(workers.map((worker) => worker.terminate()));
  return isCheck
    ? []
    : [{ label: "Land cover: area by class, in two workers", figure, unit: "x one thread" }];
};
