import { isVarint, type Layout } from "../../layout/layout.js";
import type { Cursor } from "./cursor.js";
import { GridCursor } from "./grid-cursor.js";
import { RunCursor } from "./run-cursor.js";
import { VarintCursor } from "./varint-cursor.js";

export function createCursor(layout: Layout): Cursor {
  if (layout.encoding === "rle") return new RunCursor(layout);
  if (layout.bitWidth === 0 && layout.count === undefined) {
    throw new TypeError("A bitWidth of 0 needs a count to read, since the values take no bytes");
  }
  return isVarint(layout) ? new VarintCursor(layout) : new GridCursor(layout);
}
