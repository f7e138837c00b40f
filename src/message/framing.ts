// The options of a message type that say where each message ends, and whether it is sound.

import {
  about,
  checkOptions,
  integerIn,
  isIterable,
  type Options,
  optionalFunction,
  optionalIn,
  requireRecord,
} from "../base/options.js";
import { shorten, show } from "../base/wording.js";
import type { Named } from "../enum/identity.js";
import type { EnumField } from "../field/node.js";
import { defineSizing, headerBytesOf, MAX_SIZE, type Sizing } from "./sizing.js";

export interface Sync {
  readonly bytes: Uint8Array;
  /** Where they start and end in a message. */
  readonly offset: number;
  readonly end: number;
}

export interface Framing {
  readonly sizing: Sizing;
  readonly sync: Sync | undefined;
  readonly isValid: ((message: Uint8Array) => unknown) | undefined;
  /** The bytes at the end of a message that no field may reach. */
  readonly trailer: number;
  /** What it takes to hold the sync, whatever gives the size, and the trailer. */
  readonly minSize: number;
  readonly maxSize: number;
}

const DEFAULT_MAX_SIZE = 2 ** 24;
const MAX_SYNC_BYTES = 8;

export function defineFraming(
  { name }: Named,
  options: Options,
  endian: string,
  tag: EnumField | undefined,
): Framing {
  const aboutOption = <T>(option: string, check: () => T): T =>
    about(() => `The ${option} of ${shorten(name)}`, check);
  const sizing = aboutOption("size", () => defineSizing(options.size, endian, tag));
  const sync =
    options.sync === undefined ? undefined : aboutOption("sync", () => defineSync(options.sync));
  const trailer = optionalIn(options.trailer, "trailer", 0, MAX_SIZE) ?? 0;
  const header = Math.max(headerBytesOf(sizing), sync?.end ?? 0);
  const framing: Framing = {
    sizing,
    sync,
    trailer,
    isValid: optionalFunction<Framing["isValid"]>(options.isValid, "isValid")?.bind(options),
    // Where all messages have one size, their sync may be a mark at the end, in the trailer.
    minSize: sizing.kind === "fixed" ? Math.max(header, trailer) : header + trailer,
    maxSize: optionalIn(options.maxSize, "maxSize", 1, MAX_SIZE) ?? DEFAULT_MAX_SIZE,
  };
  aboutOption("size", () => checkSizes(framing));
  return framing;
}

function defineSync(given: unknown): Sync {
  const options = checkOptions(requireRecord(given, "It"), ["bytes", "fieldOffset"]);
  if (!isIterable(options.bytes)) {
    throw new TypeError(`bytes must be a list of numbers, got ${show(options.bytes)}`);
  }
  const bytes = Uint8Array.from(options.bytes, (byte) => integerIn(byte, "Each of bytes", 0, 255));
  if (bytes.length === 0 || bytes.length > MAX_SYNC_BYTES) {
    throw new RangeError(`bytes must have 1 to ${MAX_SYNC_BYTES} numbers, got ${bytes.length}`);
  }
  const offset = optionalIn(options.fieldOffset, "fieldOffset", 0, MAX_SIZE) ?? 0;
  return { bytes, offset, end: offset + bytes.length };
}

/** Throws for a size that would always be a fault of framing. */
function checkSizes(framing: Framing): void {
  const { sizing, minSize, maxSize } = framing;
  const check = (subject: string, size: number): void => {
    if (size > maxSize)
      throw new RangeError(`${subject} ${size} bytes, but maxSize is ${maxSize}; raise that`);
    if (size < minSize)
      throw new RangeError(`${subject} ${size} bytes, but ${describeLeast(framing)}`);
  };
  if (sizing.kind === "fixed") check("A message has", sizing.size);
  else if (sizing.kind === "byTag")
    for (const [name, size] of sizing.sizes) check(`${show(name)} has`, size);
  else check("A message has at least", minSize);
}

export function describeLeast({ minSize, trailer }: Framing): string {
  return `its header ${trailer > 0 ? "and its trailer take" : "alone takes"} ${minSize}`;
}

/** Whether anything but its size tells a message from other bytes. */
export function hasCheck({ sync, isValid }: Framing): boolean {
  return sync !== undefined || isValid !== undefined;
}
