// What enums, flag sets and record types are known by.

import { type IntType, intTypeNamed } from "../base/int-type.js";
import { nameOption, type Options } from "../base/options.js";

/** Anything that errors call by its name. */
export interface Named {
  readonly name: string;
}

/** What enums and flag sets have in common. */
export interface Identity extends Named {
  readonly type: IntType;
  /** Whether values may be given as characters. Flag sets have no such option. */
  readonly isAscii?: boolean;
  /** Whether those are fewer than the repr has bytes. Otherwise there is one for each. */
  readonly hasShortText?: boolean;
}

export function identify({ name, repr = "u8" }: Options, defaultName: string): Identity {
  return { name: nameOption(name, defaultName), type: intTypeNamed(repr, "repr") };
}
