// Calls mostly come in long series with the same conditions, such as one for each chunk. So a record type
// or a message type keeps the last few that were plain data, with all that was made of them.

import { isNumeric } from "../base/int-type.js";
import type { Options } from "../base/options.js";
import type { RecentWhere, Where } from "../plan/schema.js";

/** Enough for a chain of `where`s. */
const MAX_RECENT = 4;
/** A longer list is not worth its memory. */
const MAX_ITEMS = 2 ** 17;
/** The depth of `{ field: { not: { any: [name] } } }`. */
const MAX_DEPTH = 4;

/** The keys and values in some conditions, in order. */
type Outline = unknown[];

const [OPEN_OBJECT, OPEN_LIST, CLOSE] = [{}, {}, {}];

/** What `parse` gives for the conditions, or has given for equal ones. */
export function recentWhere(recent: RecentWhere[], conditions: object, parse: () => Where): Where {
  const outline: Outline = [];
  if (!addOutline(conditions, outline, MAX_DEPTH)) return parse();
  for (const other of recent) if (areSame(other.outline, outline)) return other.where;
  const where = parse();
  // A getter may have given `parse` something else.
  const now: Outline = [];
  if (!addOutline(conditions, now, MAX_DEPTH) || !areSame(now, outline)) return where;
  if (recent.unshift({ outline, where }) > MAX_RECENT) recent.pop();
  return where;
}

/** Returns false at anything but plain objects, plain arrays, names and numbers. */
function addOutline(given: unknown, outline: Outline, depth: number): boolean {
  if (typeof given === "string" || isNumeric(given)) return outline.push(given) > 0;
  if (depth === 0 || typeof given !== "object" || given === null) return false;
  const prototype = Object.getPrototypeOf(given);
  if (prototype === Array.prototype) {
    const items = given as unknown[];
    if (items.length > MAX_ITEMS || Object.hasOwn(items, Symbol.iterator)) return false;
    outline.push(OPEN_LIST);
    for (let i = 0; i < items.length; i++) if (!addOutline(items[i], outline, 0)) return false;
  } else {
    const keys = Object.keys(given);
    if (prototype !== Object.prototype || Symbol.iterator in given || Symbol.toStringTag in given)
      return false;
    // Some conditions read a key that is not enumerable, and an outline would miss it.
    if (Object.getOwnPropertyNames(given).length > keys.length) return false;
    outline.push(OPEN_OBJECT);
    for (const key of keys) {
      outline.push(key);
      if (!addOutline((given as Options)[key], outline, depth - 1)) return false;
    }
  }
  return outline.push(CLOSE) > 0;
}

function areSame(a: Outline, b: Outline): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}
