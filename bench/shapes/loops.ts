// The baselines of the shapes. They are made from source text, so that each gets the machine code of
// a loop that was written out for it, with its arrays as constants.

import type { Plain } from "../contest.js";

export interface Loop {
  readonly before?: string;
  /** The statements for position `i`. */
  readonly step: string;
  /** An expression for the answer. */
  readonly answer: string;
}

/** The loop in two forms: one value a turn, and four. `count` is a multiple of four. */
export function compile(
  { before = "", step, answer }: Loop,
  constants: Record<string, unknown>,
): Plain[] {
  return [1, 4].map((width) => {
    const steps = Array.from({ length: width }, (_, i) => `{ const i = first + ${i}; ${step} }`);
    const source = `
      const { ${Object.keys(constants)} } = constants;
      return (count) => {
        ${before}
        for (let first = 0; first < count; first += ${width}) { ${steps.join("")} }
        return ${answer};
      };`;
    return new Function("constants", source)(constants);
  });
}

/** Writes indices, and the position and value of each unknown. `fetch` sets `value`. */
function decoding(fetch: string, lookUp = "table[value]"): Loop {
  return {
    before: "let misses = 0, at = 0;",
    step: `${fetch}
      const index = ${lookUp};
      indices[i] = index;
      if (index === unknown) {
        positions[misses] = i;
        values[misses++] = value;
      }`,
    answer: "[indices, positions.subarray(0, misses), values.subarray(0, misses)]",
  };
}

const ELEMENT = "const value = input[i];";
const CHECKED = "value < table.length ? table[value] : unknown";
const VARINT = `
  let value = input[at++];
  if (value > 127) {
    value &= 127;
    for (let shift = 7, byte = 128; byte > 127; shift += 7) {
      byte = input[at++];
      value |= (byte & 127) << shift;
    }
  }`;

export const bytes: Loop = decoding(ELEMENT);
export const words: Loop = decoding(ELEMENT, CHECKED);
export const sparse: Loop = decoding(ELEMENT, "table.get(value) ?? unknown");
export const bigEndian: Loop = decoding("const value = input.getUint16(2 * i);", CHECKED);
export const bitField: Loop = decoding("const value = (input[i] >> 5) & 15;");
export const records: Loop = decoding("const value = input[28 * i + 15] & 31;");
export const nibbles: Loop = decoding("const value = (input[i >> 1] >> ((i & 1) << 2)) & 15;");
export const varints: Loop = decoding(VARINT, CHECKED);
export const halves: Loop = decoding(
  "const value = input[2 * i];",
  `input[2 * i + 1] === 0 && ${CHECKED}`,
);
export const threeBits: Loop = decoding(`
  let value = input[at >> 3] >> (at & 7);
  if ((at & 7) > 5) value |= input[(at >> 3) + 1] << (8 - (at & 7));
  value &= 7;
  at += 3;`);

/** Where half of the values are unknown, a branch would be mispredicted as often. */
export const bytesBranchFree: Loop = {
  ...bytes,
  step: `${ELEMENT}
    const index = table[value];
    indices[i] = index;
    positions[misses] = i;
    values[misses] = value;
    misses += Number(index === unknown);`,
};

/** For the default call, which allocates its result. */
export function allocating(loop: Loop): Loop {
  return { ...loop, before: `${loop.before} const indices = new Uint8Array(count);` };
}
