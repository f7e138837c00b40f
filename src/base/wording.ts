// Every value in an error's message is formatted here, so that the message stays short for any input.

const MAX_TEXT = 40;
const MAX_ITEMS = 8;

export function shorten(text: string): string {
  return text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT)}...` : text;
}

/** Describes any value without converting it, which could throw. */
export function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(shorten(value));
  return shorten(Object(value) === value ? `[${tagOf(value)}]` : String(value));
}

/** The built-in class of a value, such as "Array". Unlike `instanceof`, it works across realms. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/** "1, 2 or 9", or the first few and "one of 192 more". */
export function listChoices(choices: readonly unknown[], describe = show): string {
  const shown = choices.slice(0, MAX_ITEMS).map((choice) => describe(choice));
  while (shown.join().length > 3 * MAX_TEXT) shown.pop();
  const rest = choices.length - shown.length;
  const last = rest > 0 ? `one of ${rest} more` : (shown.pop() ?? "none");
  return shown.length > 0 ? `${shown.join(", ")} or ${last}` : last;
}

/** Suggests the name of which `input` is a misspelling, or else lists some names. */
export function suggestName(input: unknown, names: readonly string[]): string {
  return didYouMean(input, names) ?? `expected ${listChoices(names)}`;
}

/** Allows for other case and separators. In a longer name, also for one wrong letter or two swapped. */
export function didYouMean(input: unknown, names: readonly string[]): string | undefined {
  if (typeof input !== "string") return undefined;
  const fold = (text: string): string => text.replace(/[\s_-]/g, "").toLowerCase();
  const typed = fold(input);
  const near =
    names.find((name) => fold(name) === typed) ??
    names.find((name) => name.length > 3 && differByOne(fold(name), typed));
  return near === undefined ? undefined : `did you mean ${show(near)}?`;
}

function differByOne(a: string, b: string): boolean {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  const restIsAlike = (i: number, j: number): boolean => a.slice(at + i) === b.slice(at + j);
  const isSwap = a[at] === b[at + 1] && a[at + 1] === b[at] && restIsAlike(2, 2);
  return isSwap || restIsAlike(1, 1) || restIsAlike(1, 0) || restIsAlike(0, 1);
}

/** Throws unless the fields with these names all have one length. */
export function requireOneLength(names: readonly unknown[], lengths: readonly number[]): void {
  const odd = lengths.findIndex((length) => length !== lengths[0]);
  if (odd < 0) return;
  const [first, other] = [0, odd].map((i) => `${show(names[i])} has ${lengths[i]}`);
  throw new RangeError(`The fields must be of one length, but ${first} and ${other}`);
}

/** "an Int8Array", "a Uint8Array", "an i32", "a u8", "an f32", "a Float32Array". */
export function withArticle(typeName: string): string {
  return `${/^([Ii]|f\d)/.test(typeName) ? "an" : "a"} ${typeName}`;
}

/** Joins the parts that are defined, with full stops. */
export function sentences(...parts: (string | undefined)[]): string {
  return parts.filter(Boolean).join(". ");
}

/** "b5 62" */
export function showBytes(bytes: Uint8Array): string {
  const shown = bytes.subarray(0, MAX_TEXT);
  return shorten(Array.from(shown, (byte) => byte.toString(16).padStart(2, "0")).join(" "));
}

// What to use instead, for an argument that is one of our definitions but not the one that a call takes.

/** By a member that no later kind has. */
const KINDS = Object.entries({
  unknownIndex: ["an enum", "use decode, scan or createDecoder, or make it the type of a field"],
  unknownBits: [
    "a flag set",
    "to read flags in bulk, use scan, or make it the type of a field in recordType",
  ],
  cases: ["a message type", "use queryMessages or prepareQuery"],
  fields: ["a record type", "use decodeRecords, encodeRecords, queryRecords or prepareQuery"],
});

/** The error for a value that is not the `expected` kind of definition, which `maker` gives. */
export function wrongDefinition(expected: string, maker: string, value: unknown): TypeError {
  // Options have some of the same keys, but are not frozen.
  const isOurs = typeof value === "object" && value !== null && Object.isFrozen(value);
  const [kind, fix] = KINDS.find(([member]) => isOurs && member in value)?.[1] ?? [];
  const given = kind ? `${kind}; ${fix}` : show(value);
  const found =
    kind === expected ? "one of another version of enumwire; update both copies" : given;
  return new TypeError(`Expected ${expected} from ${maker}, got ${found}`);
}

/** What to add to an error for a name such as "u24", which is a wire and not the `option`. */
export function adviceForWire(name: unknown, option: string): string {
  const [, sign, bits] = (typeof name === "string" && /^([ui])(24|40|48|56)$/.exec(name)) || [];
  if (!sign) return "";
  return `; use the ${option} "${sign}${bits === "24" ? 32 : 64}", and read it with wire: "${name}"`;
}

/** Node's console looks for this registered symbol, so there is nothing to import. */
export const INSPECT: unique symbol = Symbol.for("nodejs.util.inspect.custom");

const MAX_SHOWN = 12;

/** The first few of `length` items, and how many are left. */
export function listFirst(length: number, describe: (index: number) => string): string {
  const shown = Array.from({ length: Math.min(length, MAX_SHOWN) }, (_, index) => describe(index));
  if (length > MAX_SHOWN) shown.push(`... ${length - MAX_SHOWN} more`);
  return shown.join(", ");
}

/**
 * The members of an object that is made for each call. Those under a symbol are assigned afterwards: in
 * a literal, V8 takes longer to name each such function than to make all the rest.
 */
export type Members = Record<string | symbol, unknown>;
