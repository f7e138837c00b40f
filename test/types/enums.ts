import type { StandardSchemaV1 } from "@standard-schema/spec";
import {
  type ClosedEnum,
  closedEnum,
  type Enum,
  flagSet,
  type NameOf,
  type OpenEnum,
  openEnum,
  type Unknown,
  type VariantOf,
} from "enumwire";
import { typeOf } from "./same.js";

export const Closed = closedEnum({ A: 0, B: 1 });
export const Open = openEnum(["A", "B"], { name: "Open" });
export const Big = openEnum({ A: 0n }, { repr: "u64" });
enum Source {
  A,
  B,
}

declare const closed: VariantOf<typeof Closed>;
declare const open: VariantOf<typeof Open>;
declare const name: NameOf<typeof Open>;

// Inference
typeOf(closed).is<"A" | "B">();
typeOf(open).is<"A" | "B" | Unknown>();
typeOf(name).is<"A" | "B">();
typeOf(closedEnum(Source).from(0)).is<"A" | "B">();
typeOf(closedEnum(Source).variants.B).is<"B">();
typeOf(Open.tryFrom(0)).is<"A" | "B" | undefined>();
typeOf(Open.variants.A).is<"A">();
typeOf(Open.values.A).is<number>();
typeOf(Open.repr).is<"u8">();
typeOf(Big.values.A).is<bigint>();
typeOf(Big.toValue("A")).is<bigint>();
typeOf(Open.closed().from(0)).is<"A" | "B">();
typeOf(Closed.open().from(0)).is<"A" | "B" | Unknown>();
typeOf(Closed.extend({ C: 2 }).from(0)).is<"A" | "B" | "C">();
typeOf(Open.extend(["C"]).variants.C).is<"C">();
if (Open.isKnown(open)) typeOf(open).is<"A" | "B">();
export const anyEnums: Enum[] = [Closed, Open, Big, Open.extend({ C: 2 })];
// @ts-expect-error: no such repr
closedEnum({ A: 0 }, { repr: "u24" });
// @ts-expect-error: no such name
Closed.values.C;

// Switching
export function exhaustive(variant: typeof closed): number {
  switch (variant) {
    case "A":
      return 0;
    case "B":
      return 1;
  }
}
// @ts-expect-error: an open enum needs a default
export function notExhaustive(variant: typeof open): number {
  switch (variant) {
    case "A":
      return 0;
    case "B":
      return 1;
  }
}

// Unknowns are opaque
// @ts-expect-error: not comparable with a number
open === 13;
// @ts-expect-error: nor with a bigint
Big.from(1n) === 1n;
switch (open) {
  // @ts-expect-error: nor in a case
  case 13:
}
// @ts-expect-error: a number is no variant
Open.toValue(13);
// @ts-expect-error: an unknown cannot go out through a closed enum
Closed.toValue(open);
// @ts-expect-error: nor into a struct
Closed.write(new Uint8Array(1), 0, open);

// Aliases and alternatives
export const Colour = closedEnum(
  { Grey: 0, Gray: 0, Red: 1 },
  { aliases: { Gray: "Grey", Rouge: "Red" }, alternatives: { Red: [5, [10, 20]] } },
);
typeOf(Colour.from(0)).is<"Grey" | "Red">();
typeOf(Colour.variants.Gray).is<"Grey">();
typeOf(Colour.variants.Rouge).is<"Red">();
typeOf(Colour.values.Rouge).is<number>();
// @ts-expect-error: an alias needs a variant
closedEnum({ A: 0 }, { aliases: { X: "Z" } });
// @ts-expect-error: so do alternatives
closedEnum({ A: 0 }, { alternatives: { Z: [1] } });

// match
typeOf(Closed.match(closed, { A: (): number => 1, B: (b) => b })).is<number | "B">();
typeOf(Closed.match(closed, { A: (a) => a }, (rest) => rest)).is<"A" | "B">();
typeOf(Open.match(open, { A: () => null }, (rest) => rest)).is<null | "B" | Unknown>();
// @ts-expect-error: B has no case
Closed.match(closed, { A: () => 1 });
// @ts-expect-error: an open enum needs otherwise
Open.match(open, { A: () => 1, B: () => 2 });
// @ts-expect-error: Z is no name
Open.match(open, { A: () => 1, Z: () => 2 }, () => 3);

// Standard Schema
export const schema: StandardSchemaV1<unknown, typeof open> = Open;
declare const output: StandardSchemaV1.InferOutput<typeof Closed>;
typeOf(output).is<"A" | "B">();

// Flags
export const Flags = flagSet({ X: 1n, Y: 2n }, { repr: "u64" });
typeOf(Flags.namesOf(1)).is<("X" | "Y")[]>();
typeOf(Flags.values.X).is<bigint>();
typeOf(flagSet({ X: 1 }).parse("X")).is<number>();
// @ts-expect-error: no such flag
Flags.has(1, "Z");

// With "auto", any name may be the variant of another
export const Auto = closedEnum({ Started: 1, Running: 1 }, { aliases: "auto" });
typeOf(Auto.from(1)).is<"Started" | "Running">();
typeOf(Auto.variants.Running).is<"Started" | "Running">();
typeOf(Auto.open().extend({ Live: 1 }).variants.Live).is<"Started" | "Running" | "Live">();
typeOf(null as unknown as keyof typeof Auto.values).is<"Started" | "Running">();
export const annotated: ClosedEnum<"Started" | "Running", "u8"> = Auto;

// Tables that are not literals
declare const generated: Record<string, number>;
declare const generatedAliases: Record<string, string>;
typeOf(closedEnum(generated, { aliases: generatedAliases }).from(1)).is<string>();
enum Tide {
  Low,
  High,
}
namespace Tide {
  export function flip(): void {}
}
typeOf(closedEnum(Tide).from(0)).is<"Low" | "High">();
typeOf(flagSet(Tide).namesOf(0)).is<("Low" | "High")[]>();
// @ts-expect-error: a function is no variant
closedEnum(Tide).variants.flip;

// Characters, ranges and fields
export const Side = openEnum({ Buy: "B" }, { ascii: true, ranges: { Digit: ["0", "9"] } });
typeOf(Side.values.Buy).is<number>();
typeOf(Side.extend({ Sell: "S" }).closed().rangeOf("Sell")).is<"Digit" | undefined>();
typeOf(Side.parseLoose("buy")).is<"Buy" | Unknown>();
Side.read(new Uint8Array(2), 0, { wire: "u16", bitOffset: 4, bitWidth: 8 });
export const anyOpen: OpenEnum[] = [Side, Open, Auto.open()];
