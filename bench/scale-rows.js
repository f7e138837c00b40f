// How time and memory grow with the input and with the enum.

import assert from "node:assert/strict";
import { closedEnum, createDecoder, decode, openEnum } from "enumwire";
import { draw, enumOf, scattered, TWELVE, tableOf } from "./data.js";
import { copier, race } from "./measure.js";

/** @typedef {import("./rows.js").Row} Row */

const MI = 2 ** 20;

const peakMiB = () => process.resourceUsage().maxRSS / 1024;

/** @param {number} length A multiple of 65,536. */
function longInput(length) {
  const block = Uint8Array.from(draw(TWELVE, 65_536));
  const bytes = new Uint8Array(length);
  for (let at = 0; at < length; at += block.length) bytes.set(block, at);
  return bytes;
}

/** @type {Row} */
function growth(isCheck) {
  const E = enumOf(TWELVE);
  const copies = (isCheck ? [MI] : [10 * MI, 100 * MI]).map((length) => {
    const bytes = longInput(length);
    const into = new Uint8Array(length);
    const ours = () => decode(E, bytes, { into });
    assert.ok(ours().indices.every((index, i) => index === bytes[i] - 1));
    return isCheck ? 0 : race({ ours, copy: copier(bytes) }).ratio("ours", "copy");
  });
  if (isCheck) return [];
  const figure = 100 * (copies[1] / copies[0] - 1);
  return [
    {
      label: "10 Mi to 100 Mi values",
      figure,
      unit: "% more copies",
      atMost: 30,
      copies: copies[1],
    },
  ];
}

/** @type {Row} */
function memory(isCheck) {
  const E = enumOf(TWELVE);
  const bytes = longInput(isCheck ? MI : 100 * MI);
  const before = peakMiB();
  const column = decode(E, bytes);
  const figure = peakMiB() - before - column.length / MI;
  assert.equal(column.at(-1), `V${bytes[bytes.length - 1] - 1}`);
  const label = "`decode` of 100 Mi values";
  return isCheck ? [] : [{ label, figure, unit: "MiB beyond input and result", atMost: 32 }];
}

/** @type {Row} */
function longStream(isCheck) {
  const decoder = createDecoder(closedEnum(tableOf(TWELVE)));
  const chunk = longInput(MI);
  const chunks = isCheck ? 3 : 4097;
  for (let i = 1; i < chunks; i++) decoder.push(chunk);
  chunk[MI - 1] = 99;
  const last = chunks * MI - 1;
  assert.throws(() => decoder.push(chunk), { value: 99, position: last, byteOffset: last });
  const label = `a stream with a bad value at ${last}`;
  return isCheck ? [] : [{ label, figure: peakMiB(), unit: "MiB peak RSS", atMost: 250 }];
}

/** @type {Row} */
function definition(isCheck) {
  /** @param {number} count */
  const builder = (count) => {
    const values = scattered(count, 2 ** 32);
    const table = tableOf(values);
    const input = Uint32Array.from(values);
    const build = () => decode(openEnum(table, { repr: "u32" }), input);
    assert.deepEqual(build().indices, Uint16Array.from(values.keys()));
    return build;
  };
  const small = builder(8192);
  if (isCheck) return [];
  const { ms, ratio } = race({ small, large: builder(65_535) }, 11);
  return [
    {
      label: "defining 65,535 sparse variants, with tables",
      // Linear work gives 1 plus the cost of cache misses; quadratic work gives 8.
      figure: ratio("large", "small") / 8,
      unit: "x the time a variant of 8,192",
      atMost: 2.5,
      ns: (ms("large") * 1e6) / 65_535,
    },
  ];
}

export const SCALE_ROWS = { growth, memory, "long-stream": longStream, define: definition };
