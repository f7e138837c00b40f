// Results as text.

import { holds, type Result } from "../result.js";

/** Two digits are all that these machines can tell. */
export function rounded(number: number | undefined): string {
  return number === undefined ? "" : String(Number(number.toPrecision(number < 100 ? 2 : 3)));
}

export function terminalLine(result: Result): string {
  const { label, figure, unit, atLeast, atMost, more = {} } = result;
  const bound = atLeast === undefined ? `at most ${atMost}` : `at least ${atLeast}`;
  const notes = [
    (atLeast ?? atMost) !== undefined && `${holds(result) ? "" : "MISSES "}${bound}`,
    ...Object.entries(more).map(([what, number]) => `${rounded(number)} ${what}`),
  ];
  const columns =
    `${label.replaceAll("`", "").padEnd(44)} ${Number(figure.toPrecision(3))} ${unit}`.padEnd(72);
  return `${columns} ${notes.filter(Boolean).join("; ")}`.replaceAll("`", "").trimEnd();
}

export function markdownTable(head: readonly string[], rows: readonly string[][]): string {
  const lines = [head, head.map(() => "---"), ...rows];
  return lines.map((cells) => `| ${cells.join(" | ")} |`.replace(/ +/g, " ")).join("\n");
}
