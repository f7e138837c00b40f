import type { PointClass } from "../las/points.js";

const CLASS_COLOURS: Readonly<Record<string, string>> = {
  NeverClassified: "#5f6670",
  Unclassified: "#9aa0a6",
  Ground: "#9c7a52",
  LowVegetation: "#b5d17c",
  MediumVegetation: "#6cb05a",
  HighVegetation: "#2b7a45",
  Building: "#e2674a",
  LowNoise: "#7a2e2e",
  Water: "#3f8fd9",
  ModelKeyPoint: "#f2d45c",
  Overlap: "#69c7c0",
  Rail: "#7d6ba8",
  RoadSurface: "#3d434c",
  WireGuard: "#fff3a3",
  WireConductor: "#ffd21f",
  TransmissionTower: "#f59b23",
  WireConnector: "#c9a400",
  BridgeDeck: "#d9dde3",
  HighNoise: "#b03a3a",
  OverheadStructure: "#4fb3bf",
  IgnoredGround: "#6b5638",
  Snow: "#f2f8ff",
  TemporalExclusion: "#4b5d8a",
};

/** Like no known class, so that unknown ones stand out. */
const UNKNOWN_COLOUR = "#ff3df0";

export function classColour(variant: PointClass): string {
  return typeof variant === "string" ? CLASS_COLOURS[variant] : UNKNOWN_COLOUR;
}

export const RETURN_COLOURS = {
  First: "#4b6a94",
  Second: "#4fc3a1",
  Third: "#f2d45c",
  Fourth: "#f0754a",
  Other: "#ffffff",
} as const;

/** From the lowest point to the highest. */
export const HEIGHT_COLOURS: readonly string[] = [
  "#2a2a7a",
  "#2f7fb8",
  "#4fc3a1",
  "#f2d45c",
  "#ffffff",
];

function channelsOf(colour: string): number[] {
  return [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16));
}

function pixelOf([red, green, blue]: readonly number[]): number {
  return (red | (green << 8) | (blue << 16) | (255 << 24)) >>> 0;
}

/** "#rrggbb" as a little-endian RGBA pixel. */
export function toPixel(colour: string): number {
  return pixelOf(channelsOf(colour));
}

/** 256 pixels that blend from each of the height colours to the next. */
export const HEIGHT_RAMP: Uint32Array = Uint32Array.from({ length: 256 }, (_, step) => {
  const position = (step / 256) * (HEIGHT_COLOURS.length - 1);
  const [from, to] = HEIGHT_COLOURS.slice(Math.floor(position)).map(channelsOf);
  return pixelOf(from.map((channel, i) => channel + (to[i] - channel) * (position % 1)));
});
