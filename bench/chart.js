import { rounded } from "./table.js";

const LEFT = 230;
const TOP = 44;
const ROW = 22;
const BARS = 440;

/**
 * An SVG bar chart of speeds against the baseline, with a tick at each floor.
 * @param {import("./rows.js").Result[]} results
 */
export function chart(results) {
  const scale = BARS / Math.max(...results.map(({ figure }) => figure));
  const rows = results.map(({ label, figure, atLeast = 0 }, i) => {
    const [bar, floor] = [figure, atLeast].map((value) => Math.round(value * scale));
    return `<g transform="translate(${LEFT} ${TOP + i * ROW})">
  <text x="-8" y="12" text-anchor="end">${label.replaceAll("`", "")}</text>
  <rect width="${bar}" height="16" fill="#5b9bd5"/><rect x="${floor}" width="2" height="16"/>
  <text x="${Math.max(bar, floor) + 8}" y="12">${rounded(figure)}×</text>
</g>`;
  });
  const size = `width="${LEFT + BARS + 60}" height="${TOP + results.length * ROW + 10}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="12">
<rect width="100%" height="100%" fill="white"/>
<text x="${LEFT}" y="26" font-size="14">Speed against a plain JS loop (the tick is the floor)</text>
${rows.join("\n")}
</svg>
`;
}
