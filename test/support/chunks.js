import { createDecoder, createRecordDecoder } from "enumwire";

/**
 * Feeds a decoder through a buffer that is spoilt after each push, as a caller may. Each result goes to
 * `results`, and so does the `partial` of a push that throws.
 */
function pushAll(decoder, chunks, results = []) {
  for (const chunk of chunks) {
    const reused = Uint8Array.from(chunk);
    try {
      results.push(decoder.push(reused));
    } catch (error) {
      results.push(error.partial);
      throw error;
    }
    reused.fill(0xee);
  }
  decoder.end();
  return results;
}

export const decodeChunks = (E, chunks, options, results) =>
  pushAll(createDecoder(E, options), chunks, results);

export const pushRecords = (R, chunks, options, results) =>
  pushAll(createRecordDecoder(R, options), chunks, results);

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
