// What a whole program meets: streams, small calls, many enums, start-up.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { register } from "node:module";
import { createDecoder, createDecodeStream, decode } from "enumwire";
import * as plain from "./baselines.js";
import { draw, enumOf, run, TWELVE } from "./data.js";
import { median, race, time, timeFromCache, warmUp } from "./measure.js";
import { SHAPES } from "./shapes.js";

/** @typedef {import("./rows.js").Row} Row */

/** @type {Row} */
async function streams(isCheck) {
  const E = enumOf(TWELVE);
  const bytes = Uint8Array.from(draw(TWELVE, isCheck ? 2 ** 17 : 2 ** 24));
  const chunks = run(bytes.length / 65_536, 0).map((i) => bytes.subarray(i << 16, (i + 1) << 16));
  const whole = () => decode(E, bytes);
  /** @param {(column: import("enumwire").Column) => void} use */
  const pushed = (use = () => {}) => {
    const decoder = createDecoder(E);
    for (const chunk of chunks) use(decoder.push(chunk));
    decoder.end();
  };
  /** @param {(column: import("enumwire").Column) => void} use */
  const piped = async (use = () => {}) => {
    const source = new ReadableStream({
      start(controller) {
        for (const chunk of chunks) controller.enqueue(chunk);
        controller.close();
      },
    });
    for await (const column of source.pipeThrough(createDecodeStream(E))) use(column);
  };
  for (const stream of [pushed, piped]) {
    const joined = new Uint8Array(bytes.length);
    await stream((column) => joined.set(column.indices, column.start));
    assert.deepEqual(joined, whole().indices);
  }
  if (isCheck) return [];

  const figure = 100 * race({ whole, pushed }).ratio("whole", "pushed");
  const shares = [];
  for (let round = 0; round < 61; round++) {
    const start = performance.now();
    await piped();
    const elapsed = performance.now() - start;
    shares.push((100 * time(whole)) / elapsed);
  }
  const unit = "% of one `decode`";
  return [
    { label: "`createDecoder`, 64 KiB chunks", figure, unit, atLeast: 70 },
    { label: "`createDecodeStream`, 64 KiB chunks", figure: median(shares), unit, atLeast: 70 },
  ];
}

/** Results are kept here, so that the compiler cannot skip making them. */
const kept = new Array(16);

/** @type {Row} */
function smallCalls(isCheck) {
  const E = enumOf(TWELVE);
  const table = plain.lookUpTable(TWELVE);
  const inputs = run(1024).map(() => Uint8Array.from(draw(TWELVE, 16)));
  /** @param {Uint8Array} input */
  const allocating = (input) => {
    const indices = new Uint8Array(input.length);
    const unknowns = [];
    for (let i = 0; i < input.length; i++) {
      indices[i] = table[input[i]];
      if (indices[i] === 12) unknowns.push(i, input[i]);
    }
    return { indices, unknowns };
  };
  assert.deepEqual(decode(E, inputs[0]).indices, allocating(inputs[0]).indices);
  if (isCheck) return [];
  const { ms, ratio } = race({
    ours() {
      for (let i = 0; i < inputs.length; i++) kept[i & 15] = decode(E, inputs[i]);
    },
    baseline() {
      for (let i = 0; i < inputs.length; i++) kept[i & 15] = allocating(inputs[i]);
    },
  });
  const ns = (ms("ours") * 1e6) / 1024 / 16;
  const figure = ratio("ours", "baseline");
  return [{ label: "`decode` of 16 values", figure, unit: "x a plain loop's time", atMost: 4, ns }];
}

/** @type {Row} */
function scalar(isCheck) {
  const E = enumOf(TWELVE);
  const map = new Map(TWELVE.map((value, i) => [value, `V${i}`]));
  const input = Uint8Array.from(draw(TWELVE, 65_536, 0.01));
  for (const value of input) assert.equal(E.from(value), map.get(value) ?? value);
  if (isCheck) return [];
  const ours = () => {
    for (let i = 0; i < input.length; i++) kept[i & 15] = E.from(input[i]);
  };
  const baseline = () => {
    for (let i = 0; i < input.length; i++) kept[i & 15] = map.get(input[i]) ?? input[i];
  };
  const { ms, ratio } = race({ ours, baseline });
  const grown = run(9).map(() => {
    const before = process.memoryUsage().heapUsed;
    ours();
    return process.memoryUsage().heapUsed - before;
  });
  const ns = (ms("ours") * 1e6) / input.length;
  return [
    {
      label: "`E.from`",
      figure: ratio("ours", "baseline"),
      unit: "x a `Map`'s time",
      atMost: 2,
      ns,
    },
    // The smallest object takes 16 bytes; the rest is the measuring.
    {
      label: "`E.from`, allocation",
      figure: median(grown) / input.length,
      unit: "bytes a call",
      atMost: 0.1,
    },
  ];
}

/**
 * Each shape's speed among all the others, against its speed in a copy of enumwire that sees no other.
 * @type {Row}
 */
async function manyShapes(isCheck) {
  if (isCheck) return [];
  register("./copy-hook.js", import.meta.url);
  const mixed = Object.values(SHAPES).map(({ prepare }) => prepare(2 ** 20).ours);
  const takeTurns = () => {
    for (const ours of mixed) ours();
  };
  time(takeTurns, 50);
  const shares = [];
  for (const [i, name] of Object.keys(SHAPES).entries()) {
    const copy = await import(`./shapes.js?${name}`);
    const alone = copy.SHAPES[name].prepare(2 ** 20).ours;
    warmUp(alone);
    const ratios = run(31).map(() => {
      takeTurns();
      return timeFromCache(alone) / timeFromCache(mixed[i]);
    });
    shares.push(100 * median(ratios));
  }
  const label = `${shares.length} shapes taking turns, the worst`;
  return [{ label, figure: Math.min(...shares), unit: "% of its speed alone", atLeast: 80 }];
}

/** @type {Row} */
function startUp(isCheck) {
  const program = `
    import { decode, openEnum } from "enumwire";
    const { length } = decode(openEnum(["A", "B"]), new Uint8Array(4096), { engine: "wasm" });
    if (length !== 4096) throw new Error("wrong answer");`;
  /** @param {string[]} args */
  const node = (...args) => execFileSync(process.execPath, args, { cwd: import.meta.dirname });
  const ours = () => node("--input-type=module", "-e", program);
  ours();
  if (isCheck) return [];
  const figure = race({ ours, bare: () => node("-e", "0") }).ratio("ours", "bare") - 1;
  return [
    { label: "import and a first `decode`", figure, unit: "x `node -e 0`, added", atMost: 0.5 },
  ];
}

export const PROGRAM_ROWS = {
  streams,
  small: smallCalls,
  from: scalar,
  turns: manyShapes,
  start: startUp,
};
