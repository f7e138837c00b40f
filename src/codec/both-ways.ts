// `decode`, `encode` and `encodeAll`, which record types and message types share.

import { MalformedInputError } from "../base/errors.js";
import { isIterable } from "../base/options.js";
import { recordBytes } from "../base/views.js";
import { type Members, show } from "../base/wording.js";
import type { Named } from "../enum/table.js";
import type { Codec, Read } from "../field/node.js";
import { closeDraft, openDraft } from "./draft.js";
import { describeOwner, flaw, isFlaw, locationOf } from "./flaw.js";

/** With `mustFill`, a value must take the whole input. */
export function bothWays(owner: Named, codec: Codec, mustFill: boolean): Members {
  const { read, write } = codec;
  const encodeAll = (values: unknown): Uint8Array => {
    if (!isIterable(values))
      throw new TypeError(`encodeAll needs a list of values, got ${show(values)}`);
    const draft = openDraft();
    let position = 0;
    try {
      for (const value of values) {
        write(draft, draft.length, value);
        position++;
      }
    } catch (error) {
      throw errorOf(error, owner, { position });
    }
    return closeDraft(draft);
  };
  const encode = (value: unknown): Uint8Array => {
    const draft = openDraft();
    try {
      write(draft, 0, value);
    } catch (error) {
      throw errorOf(error, owner);
    }
    return closeDraft(draft);
  };
  const decode = (input: unknown): unknown => {
    const bytes = recordBytes(input, "The input");
    try {
      return mustFill ? readWhole(read, bytes) : read(bytes, 0, { at: 0, end: bytes.length });
    } catch (error) {
      throw errorOf(error, owner);
    }
  };
  return { decode, encode, encodeAll };
}

export function readWhole<T>(read: Read<T>, bytes: Uint8Array): T {
  const cursor = { at: 0, end: bytes.length };
  const value = read(bytes, 0, cursor);
  if (cursor.at === bytes.length) return value;
  const message = `The message ends at byte ${cursor.at}, but the input has ${bytes.length}; for several messages, use queryMessages`;
  throw flaw(cursor.at, true, (location) => new MalformedInputError(message, location));
}

function errorOf(thrown: unknown, owner: Named, place?: { position: number }): unknown {
  if (!isFlaw(thrown)) return thrown;
  const error = thrown.error({ ...place, ...locationOf(thrown) }, owner);
  const message = `${error.message.replace(/\.$/, "")}${error.message.endsWith("?") ? "" : "."} ${describeOwner(owner, thrown)}`;
  // A new error, so that its `stack` has the whole message.
  return Object.assign(new (error.constructor as ErrorConstructor)(message), error);
}
