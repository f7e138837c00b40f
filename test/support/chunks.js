import { createDecoder, createRecordDecoder } from "enumwire";

/** Feeds a decoder through a buffer that is spoilt after each push, as a caller may. */
function pushAll(decoder, chunks) {
  const results = [];
  for (const chunk of chunks) {
    const reused = Uint8Array.from(chunk);
    results.push(decoder.push(reused));
    reused.fill(0xee);
  }
  decoder.end();
  return results;
}

export const decodeChunks = (E, chunks, options) => pushAll(createDecoder(E, options), chunks);

export const pushRecords = (R, chunks, options) => pushAll(createRecordDecoder(R, options), chunks);

/** Columns joined into plain arrays, with positions from the start of the input. */
export function flatten(columns) {
  return {
    indices: columns.flatMap((column) => [...column.indices]),
    variants: columns.flatMap((column) => column.toArray()),
    positions: columns.flatMap(({ start, unknowns }) =>
      [...unknowns.positions].map((p) => start + p),
    ),
    values: columns.flatMap((column) => [...column.unknowns.values]),
  };
}
