import type { Definition } from "../../enum/definition.js";
import { isVarint, type Layout } from "../../layout/layout.js";
import type { Span } from "../../layout/offsets.js";
import type { Engine, Window } from "../engine.js";
import type { Indexed } from "../mapping.js";
import { lookUpWindow } from "./lanes.js";
import { fixedPacker, unpackFixed } from "./layouts/fixed.js";
import { bitPacker, unpackPacked } from "./layouts/packed.js";
import { writeRows } from "./layouts/rows.js";
import { checkRunsByWindow, readRunsByWindow } from "./layouts/runs.js";
import { countVarintsByWindow, unpackVarintLanes, writeVarints } from "./layouts/varints.js";
import { expand, tally } from "./map.js";
import { findMarks } from "./marks.js";

/** Takes input of any size through fixed memory, a window at a time. */
export const wasmEngine: Engine = {
  read,
  check,
  write,
  countVarints: countVarintsByWindow,
  expand,
  tally,
  findMarks,
};

function read(def: Definition, span: Span, first: number): Window {
  switch (span.layout.encoding) {
    case "fixed":
      return lookUpWindow(def, unpackFixed(span), first);
    case "bitpacked":
      return lookUpWindow(def, unpackPacked(span), first);
    case "rle":
      return readRunsByWindow(def, span, first);
    default:
      return lookUpWindow(def, unpackVarintLanes(span), first);
  }
}

function check(def: Definition, span: Span): Window {
  return span.layout.encoding === "rle" ? checkRunsByWindow(def, span) : read(def, span, 0);
}

function write(layout: Layout, source: Indexed, bytes: Uint8Array): void {
  if (isVarint(layout)) writeVarints(layout, source, bytes);
  else if (layout.encoding === "fixed") writeRows(fixedPacker(layout), layout, source, bytes);
  else writeRows(bitPacker(layout), layout, source, bytes);
}
