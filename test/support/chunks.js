import { createDecoder } from "enumwire";

/** Feeds a decoder through one buffer that is spoilt after each push, as a caller may. */
export function decodeChunks(E, chunks, options) {
  const decoder = createDecoder(E, options);
  const columns = [];
  for (const chunk of chunks) {
    const reused = Uint8Array.from(chunk);
    columns.push(decoder.push(reused));
    reused.fill(0xee);
  }
  decoder.end();
  return columns;
}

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
