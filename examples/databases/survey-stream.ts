// What the Arrow recipes load: a stream of point classes, written to a file batch by batch.

import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createDecodeStream, openEnum } from "enumwire";
import { batchMaker, writeArrowStream } from "../recipes/arrow-batches.js";

const Surface = openEnum({ Unclassified: 1, Ground: 2, Water: 9 });

/** Three chunks of 100,000 points. The classes 65 and 66 have no name. */
function source(): ReadableStream<Uint8Array> {
  const chunk = (): Uint8Array => new Uint8Array(100_000).fill(2);
  const chunks = [chunk().fill(9, 70_000), chunk().fill(65, 99_000), chunk().fill(66, 99_990)];
  return new Blob(chunks as BlobPart[]).stream();
}

export async function withSurveyFile(use: (path: string) => Promise<void>): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), "enumwire-"));
  try {
    const path = join(folder, "survey.arrows");
    const columns = source().pipeThrough(createDecodeStream(Surface));
    await writeArrowStream(path, batchMaker(Surface, "surface"), columns);
    await use(path);
  } finally {
    await rm(folder, { recursive: true });
  }
}
