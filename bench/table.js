// The results as a Markdown table that also lines up in a terminal.

/** @typedef {import("./rows.js").Result} Result */

const WIDTHS = [45, 35, 11, 12, 10, 8];

/** @type {(cells: string[]) => string} */
const line = (cells) => `| ${cells.map((cell, i) => cell.padEnd(WIDTHS[i])).join(" | ")} |`;

/** @type {(number: number | undefined) => string} */
export const rounded = (number) => (number === undefined ? "" : `${Number(number.toPrecision(3))}`);

export const TABLE_HEAD = [
  line(["Row", "Result", "Target", "x fixed loop", "ns a value", "x a copy"]),
  line(WIDTHS.map((width) => "-".repeat(width))),
].join("\n");

/** @param {Result} result */
export function holds({ figure, atLeast = -Infinity, atMost = Infinity }) {
  return figure >= atLeast && figure <= atMost;
}

/** @param {Result} result */
export function tableLine(result) {
  const { label, figure, unit, atLeast, atMost, overFixed, ns, copies } = result;
  const target = atLeast === undefined ? `≤ ${atMost}` : `≥ ${atLeast}`;
  const verdict = holds(result) ? target : `${target} MISS`;
  return line([
    label,
    `${rounded(figure)} ${unit}`,
    verdict,
    ...[overFixed, ns, copies].map(rounded),
  ]);
}
