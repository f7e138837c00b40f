// The points of a LAS file, as the ASPRS specification lays them out.

import { type OpenEnum, openEnum, type RecordType, recordType, type VariantOf } from "enumwire";

// Open, since surveys define classes of their own.
const CommonClass = openEnum(
  {
    NeverClassified: 0,
    Unclassified: 1,
    Ground: 2,
    LowVegetation: 3,
    MediumVegetation: 4,
    HighVegetation: 5,
    Building: 6,
    LowNoise: 7,
    Water: 9,
  },
  { name: "PointClass" },
);

/** Point formats 0 to 5. */
const LegacyClass = CommonClass.extend({ ModelKeyPoint: 8, Overlap: 12 });

/** Point formats 6 to 10. */
const ModernClass = CommonClass.extend({
  Rail: 10,
  RoadSurface: 11,
  WireGuard: 13,
  WireConductor: 14,
  TransmissionTower: 15,
  WireConnector: 16,
  BridgeDeck: 17,
  HighNoise: 18,
  OverheadStructure: 19,
  IgnoredGround: 20,
  Snow: 21,
  TemporalExclusion: 22,
});

/** Which echo of its pulse a point is. Later ones are rare, and stay unknowns. */
export const Return = openEnum({ First: 1, Second: 2, Third: 3, Fourth: 4 }, { name: "Return" });

export type Classes = OpenEnum<string, "u8">;

export type PointClass = VariantOf<Classes>;

export type PointType = RecordType<{
  x: { type: "i32" };
  y: { type: "i32" };
  z: { type: "i32" };
  returnNumber: { type: typeof Return };
  withheld: { type: "u8" };
  classification: { type: Classes };
}>;

const POSITION = {
  x: { type: "i32", fieldOffset: 0 },
  y: { type: "i32", fieldOffset: 4 },
  z: { type: "i32", fieldOffset: 8 },
} as const;

const MODERN_FIELDS = {
  returnNumber: { type: Return, fieldOffset: 14, bitWidth: 4 },
  withheld: { type: "u8", fieldOffset: 15, bitOffset: 2, bitWidth: 1 },
  classification: { type: ModernClass, fieldOffset: 16 },
} as const;

/** In LAS 1.0 the class has its whole byte, so `withheld` means nothing there. */
export function pointType(format: number, stride: number, hasFlags: boolean): PointType {
  const legacyFields = {
    returnNumber: { type: Return, fieldOffset: 14, bitWidth: 3 },
    withheld: { type: "u8", fieldOffset: 15, bitOffset: 7 },
    classification: { type: LegacyClass, fieldOffset: 15, bitWidth: hasFlags ? 5 : 8 },
  } as const;
  const options = { stride, name: "Point" };
  return format >= 6
    ? recordType({ ...POSITION, ...MODERN_FIELDS }, options)
    : recordType({ ...POSITION, ...legacyFields }, options);
}
