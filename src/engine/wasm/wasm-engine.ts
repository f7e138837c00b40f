import { ARRAY_OF } from "../../base/integer-array.js";
import type { Codes } from "../../enum/definition.js";
import { isVarint, type Layout } from "../../layout/layout.js";
import type { Span } from "../../layout/offsets.js";
import type { Engine, LookedUp, Unpacked } from "../engine.js";
import type { Indexed } from "../mapping.js";
import { wasm } from "./instance.js";
import { type Lanes, lookUpWindow } from "./lanes.js";
import { fixedPacker, unpackFixed } from "./layouts/fixed.js";
import { bitPacker, unpackPacked } from "./layouts/packed.js";
import { writeRows } from "./layouts/rows.js";
import { checkRunsByWindow, readRunsByWindow, unpackRunLanes } from "./layouts/runs.js";
import { countVarintsByWindow, unpackVarintLanes, writeVarints } from "./layouts/varints.js";
import { expand } from "./map.js";

/** Takes input of any size through fixed memory, a window at a time. */
export const wasmEngine: Engine = {
  read,
  check,
  write,
  countVarints: countVarintsByWindow,
  expand,
  unpack,
};

function unpackLanes(span: Span): Lanes {
  switch (span.layout.encoding) {
    case "fixed":
      return unpackFixed(span);
    case "bitpacked":
      return unpackPacked(span);
    case "rle":
      return unpackRunLanes(span);
    default:
      return unpackVarintLanes(span);
  }
}

function unpack(span: Span): Unpacked {
  const { address, type, count, byteLength, spill } = unpackLanes(span);
  return { count, byteLength, spill, lanes: new ARRAY_OF[type.name](wasm.buffer, address, count) };
}

function read(codes: Codes, span: Span, first: number): LookedUp {
  if (span.layout.encoding === "rle") return readRunsByWindow(codes, span, first);
  return lookUpWindow(codes, unpackLanes(span), first);
}

function check(codes: Codes, span: Span): LookedUp {
  return span.layout.encoding === "rle" ? checkRunsByWindow(codes, span) : read(codes, span, 0);
}

function write(layout: Layout, source: Indexed, bytes: Uint8Array): void {
  if (isVarint(layout)) writeVarints(layout, source, bytes);
  else if (layout.encoding === "fixed") writeRows(fixedPacker(layout), layout, source, bytes);
  else writeRows(bitPacker(layout), layout, source, bytes);
}
