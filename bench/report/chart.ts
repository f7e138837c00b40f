// The chart of whole jobs.

import { rounded } from "./text.js";

export interface Bar {
  readonly label: string;
  /** The speed in each runtime. */
  readonly speeds: readonly number[];
}

const COLOURS = ["#1b6ca8", "#6db3e3", "#e08a1e", "#7a4fa3"];
const [LEFT, TOP, WIDTH, ROW, BAR] = [230, 64, 480, 46, 10];
const TICKS = [0.25, 0.5, 1, 2, 4, 8];

/** On a log scale, so that half as fast is as long a bar as twice as fast. */
function xOf(speed: number): number {
  const [low, high] = [TICKS[0], TICKS[TICKS.length - 1]];
  return Math.round(LEFT + (WIDTH * Math.log(speed / low)) / Math.log(high / low));
}

function job({ label, speeds }: Bar, row: number): string {
  const top = TOP + row * ROW;
  const bars = speeds.map((speed, i) => {
    const [left, right] = [xOf(Math.min(speed, 1)), xOf(Math.max(speed, 1))];
    const y = top + i * BAR;
    return `<rect x="${left}" y="${y}" width="${right - left}" height="${BAR - 1}" fill="${COLOURS[i]}"/><text x="${right + 4}" y="${y + 8}" font-size="9">${rounded(speed)}</text>`;
  });
  return [`<text x="${LEFT - 10}" y="${top + 24}" text-anchor="end">${label}</text>`, ...bars].join(
    "\n",
  );
}

export function chart(runtimes: readonly string[], jobs: readonly Bar[]): string {
  const bottom = TOP + jobs.length * ROW;
  const ticks = TICKS.map(
    (tick) =>
      `<path d="M${xOf(tick)} ${TOP - 6}V${bottom}" stroke="${tick === 1 ? "#333" : "#e4e4e4"}"/><text x="${xOf(tick)}" y="${bottom + 14}" text-anchor="middle">${tick}×</text>`,
  );
  const legend = runtimes.map(
    (name, i) =>
      `<rect x="${LEFT + 120 * i}" y="34" width="12" height="12" fill="${COLOURS[i]}"/><text x="${LEFT + 120 * i + 17}" y="44">${name}</text>`,
  );
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${LEFT + WIDTH + 40}" height="${bottom + 26}" font-family="sans-serif" font-size="12">
<rect width="100%" height="100%" fill="white"/>
<text x="${LEFT}" y="22" font-size="14">Speed of whole jobs, against the fastest plain JS loop</text>
${[...ticks, ...legend, ...jobs.map(job)].join("\n")}
</svg>
`;
}
