// Names for ranges of values. They have no part in conversion, so a range may be of any width.

import { ascending, type Bounds, type Value } from "../base/int-type.js";
import { requireRecord } from "../base/options.js";
import { show } from "../base/wording.js";
import { showValue } from "./ascii.js";
import type { Identity } from "./identity.js";
import { fail, memberBounds } from "./table.js";

export interface NamedRange extends Bounds {
  readonly name: string;
}

/** The checked `ranges` option, in ascending order. */
export function defineRanges(owner: Identity, table: unknown): NamedRange[] {
  const ranges = Object.entries(requireRecord(table, "ranges")).map(([name, ends]) => ({
    name,
    ...memberBounds(owner, name, ends, "needs a range such as [10, 20], from low to high"),
  }));
  ranges.sort((a, b) => ascending(a.min, b.min));
  ranges.forEach(({ name, min }, i) => {
    const before = ranges[i - 1];
    if (before && min <= before.max) {
      fail(
        owner,
        name,
        `overlaps the range ${show(before.name)} at ${showValue(owner, min)}; part them`,
      );
    }
  });
  return ranges;
}

export function rangeOf(ranges: readonly NamedRange[], value: Value): string | undefined {
  for (let low = 0, high = ranges.length; low < high; ) {
    const middle = (low + high) >>> 1;
    const { name, min, max } = ranges[middle];
    if (value < min) high = middle;
    else if (value > max) low = middle + 1;
    else return name;
  }
  return undefined;
}
