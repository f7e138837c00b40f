// Every row of the benchmark, by name.

import { copier, race } from "./measure.js";
import { PEER_ROWS } from "./peer-rows.js";
import { PROGRAM_ROWS } from "./program-rows.js";
import { SCALE_ROWS } from "./scale-rows.js";
import { SHAPES } from "./shapes.js";

/**
 * @typedef {object} Result
 * @property {string} label
 * @property {number} figure
 * @property {string} unit
 * @property {number} [atLeast]
 * @property {number} [atMost]
 * @property {number} [overFixed] The speed against the baseline with constant arrays.
 * @property {number} [ns] For each value.
 * @property {number} [copies] The time as a multiple of a copy of the input.
 *
 * @typedef {(isCheck: boolean) => Result[] | Promise<Result[]>} Row
 *   Checks its answers and then measures. With `isCheck`, the input is small and nothing is timed.
 */

/** @type {(shape: import("./shapes.js").Shape) => Row} */
function shapeRow({ label, floor, prepare }) {
  return (isCheck) => {
    const length = isCheck ? 40_000 : 2 ** 20;
    const { bytes, ours, baseline } = prepare(length);
    if (isCheck) return [];
    const { ms, ratio } = race({ ours, ...baseline, copy: copier(bytes) });
    return [
      {
        label,
        figure: ratio("general", "ours"),
        overFixed: ratio("fixed", "ours"),
        unit: "x baseline",
        atLeast: floor,
        ns: (ms("ours") * 1e6) / length,
        copies: ratio("ours", "copy"),
      },
    ];
  };
}

/** @type {Record<string, Row>} */
export const ROWS = {
  ...Object.fromEntries(Object.entries(SHAPES).map(([name, shape]) => [name, shapeRow(shape)])),
  ...PROGRAM_ROWS,
  ...SCALE_ROWS,
  ...PEER_ROWS,
};
