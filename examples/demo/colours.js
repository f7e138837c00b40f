/** @type {Record<string, string>} */
const COLOURS = {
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
export const UNKNOWN_COLOUR = "#ff3df0";

/** @param {string} name */
export function colourOf(name) {
  return COLOURS[name];
}
