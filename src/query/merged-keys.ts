import { floatHolds } from "../base/floats.js";
import { show } from "../base/messages.js";
import type { Options } from "../base/options.js";
import type { Variant } from "../enum/scalar.js";

/**
 * The values of one `by` field in summaries that are merged. JSON or a database may have changed
 * their type.
 */
export class MergedKeys {
  private readonly name: string;
  /** Whether the first numeric key was a bigint. */
  private areBig: boolean | undefined = undefined;
  private hasStrings = false;

  constructor(name: string) {
    this.name = name;
  }

  /** A number and a bigint that are equal are one group, which has the type that came first. */
  keyOf(row: Options): Variant {
    const key = row[this.name] as string | number | bigint;
    if (typeof key === "string") {
      this.hasStrings = true;
      return key;
    }
    // The group of missing numbers is NaN, whatever type the others have.
    if (Number.isNaN(key)) return key;
    this.areBig ??= typeof key === "bigint";
    if (typeof key === "bigint") return this.areBig || !floatHolds(key, 8) ? key : Number(key);
    return this.areBig && Number.isInteger(key) ? BigInt(key) : key;
  }

  /** A string with the digits of a bigint is most likely that bigint, but a name could be spelt so too. */
  requireDistinct(rows: readonly Options[]): void {
    if (!this.hasStrings || this.areBig === undefined) return;
    const keys = new Set(rows.map((row) => row[this.name]));
    for (const key of keys) {
      if (typeof key !== "bigint" || !keys.has(String(key))) continue;
      throw new TypeError(
        `The summaries have both the bigint ${key} and the string "${key}" as ${show(this.name)}; if JSON has made a string of a bigint, turn it back with BigInt`,
      );
    }
  }
}
