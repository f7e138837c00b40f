// Decodes gzip as it arrives. The source could as well be the body of a `fetch`.

import { createDecodeStream, openEnum, type VariantOf } from "enumwire";

const Cover = openEnum({ Water: 11, Forest: 41, Crops: 82 });

const pixels = new Uint8Array(1_000_000).fill(41).fill(11, 0, 250_000).fill(52, 999_000);
const download = new Blob([pixels]).stream().pipeThrough(new CompressionStream("gzip"));

const columns = download
  .pipeThrough(new DecompressionStream("gzip"))
  .pipeThrough(createDecodeStream(Cover));

const totals = new Map<VariantOf<typeof Cover>, number>();
for await (const column of columns) {
  for (const [cover, count] of column.counts()) totals.set(cover, (totals.get(cover) ?? 0) + count);
}
for (const [cover, count] of totals) console.log(Cover.format(cover), count);
