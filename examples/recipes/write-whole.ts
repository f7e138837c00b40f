import { createWriteStream } from "node:fs";
import { lstat, open, rename, rm } from "node:fs/promises";
import { pipeline } from "node:stream/promises";

/**
 * Takes the next chunk only when the file has room for it, so a slow disk holds the source back. The
 * file gets its name once it is whole. A pipe, a device or a link is written directly.
 */
export async function writeWhole(path: string, chunks: AsyncIterable<Uint8Array>): Promise<void> {
  const old = await lstat(path).catch(() => undefined);
  if (old && !old.isFile()) return pipeline(chunks, createWriteStream(path));
  const draft = `${path}.${process.pid}.part`;
  // It is opened first, or an early error could remove it before the stream had made it.
  const file = await open(draft, "w");
  try {
    await pipeline(chunks, file.createWriteStream());
    await rename(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
}
