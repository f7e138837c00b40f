import {
  type Column,
  closedEnum,
  createDecoder,
  decode,
  decodeRecords,
  encode,
  encodeRecords,
  findUnknown,
  flagSet,
  type NameOf,
  openEnum,
  query,
  type RecordType,
  recordType,
  scan,
} from "enumwire";
import { Open } from "./enums.js";
import { typeOf } from "./same.js";

const bytes = new Uint8Array(4);

// Tables from code to name, and Maps
export const Cover = closedEnum({ 1: "Crops", 2: "Forest", "-1": "None" }, { repr: "i8" });
typeOf(Cover.from(1)).is<"Crops" | "Forest" | "None">();
typeOf(Cover.variants.Crops).is<"Crops">();
typeOf(Cover.extend({ 3: "Town" }).values.Town).is<number>();
typeOf(closedEnum(new Map<number, string>()).from(1)).is<string>();
typeOf(closedEnum(new Map<"A" | "B", number>()).from(1)).is<"A" | "B">();
typeOf(closedEnum({} as Record<number, string>).from(1)).is<string>();
typeOf(flagSet({ 1: "Read" }).values.Read).is<number>();
// @ts-expect-error: no such name
Cover.toValue("Town");

// Options
decode(Open, new Float32Array(1), { noData: { value: Number.NaN, use: "A" }, elements: true });
scan(Open, bytes, { dictionary: ["B", 9, Open.from(9)], noData: { value: null, use: "A" } });
findUnknown(Open, bytes, { wire: "i24", dictionary: new Int16Array(1), elements: true });
createDecoder(Open, { wire: "f64", noData: { value: -1n, use: "B" } });
// @ts-expect-error: no such name
decode(Open, bytes, { noData: { value: 0, use: "Z" } });
// @ts-expect-error: only for reading
encode(Open, [], { dictionary: [] });

// A listed alias is taken wherever a variant is, and is never given back
export const Shade = openEnum({ Grey: 1, Gray: 1, Red: 2 }, { aliases: { Gray: "Grey" } });
export const shades = decode(Shade, bytes, { onUnknown: { use: "Gray" } });
typeOf(shades.toArray()).is<("Grey" | "Red")[]>();
export const plain: Column<NameOf<typeof Shade>, "u8"> = shades;
encode(Shade, ["Gray"]);
shades.slice(1).mask("Gray");
scan(Shade, bytes).positionsOf("Gray");
query({ shades }).where({ shades: ["Gray"] });
Shade.toValue("Gray");
encodeRecords(recordType({ shade: { type: Shade } }, { stride: 1 }), { shade: ["Gray"] });
// @ts-expect-error: no such name
shades.mask("Blue");

export function copy<R extends RecordType>(type: R): Uint8Array {
  return encodeRecords(type, decodeRecords(type, bytes));
}
