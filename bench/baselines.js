// The plain JS that a careful user would write for each shape: one monomorphic loop that reuses all
// of its arrays, those for unknowns too, and returns how many unknowns it found.

/**
 * A loop in two forms. `general` is a function that takes its arrays as arguments: the baseline.
 * `fixed` has them as constants, as in a script that handles one buffer, and V8 makes it faster.
 * @typedef {(arrays: Record<string, unknown>) => { general: () => unknown, fixed: () => unknown }} Baseline
 */

/**
 * Source text gives both forms the machine code of a loop written out in full; callbacks might not.
 * @param {string} body
 * @returns {Baseline}
 */
function compile(body) {
  return (arrays) => {
    const [names, args] = [Object.keys(arrays), Object.values(arrays)];
    const general = new Function(...names, body);
    const fixed = new Function("arrays", `const { ${names} } = arrays; return () => { ${body} };`);
    return { general: () => general(...args), fixed: fixed(arrays) };
  };
}

/**
 * @param {string} fetch Statements that set `value` for position `i`.
 * @param {string} lookUp An expression for the index of `value`.
 */
function loop(fetch, lookUp = "table[value]") {
  return compile(`
    let misses = 0;
    let at = 0;
    for (let i = 0; i < indices.length; i++) {
      ${fetch}
      const index = ${lookUp};
      indices[i] = index;
      if (index === unknown) {
        positions[misses] = i;
        values[misses++] = value;
      }
    }
    return misses;`);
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

export const bytes = loop(ELEMENT);
export const words = loop(ELEMENT, CHECKED);
export const sparse = loop(ELEMENT, "table.get(value) ?? unknown");
export const bigEndian = loop("const value = input.getUint16(2 * i);", CHECKED);
export const bitField = loop("const value = (input[i] >> 5) & 15;");
export const records = loop("const value = input[28 * i + 15] & 31;");
export const halves = loop("const value = input[2 * i];", `input[2 * i + 1] === 0 && ${CHECKED}`);
export const nibbles = loop("const value = (input[i >> 1] >> ((i & 1) << 2)) & 15;");
export const threeBits = loop(`
  let value = input[at >> 3] >> (at & 7);
  if ((at & 7) > 5) value |= input[(at >> 3) + 1] << (8 - (at & 7));
  value &= 7;
  at += 3;`);
export const varints = loop(VARINT, CHECKED);

export const encodeBytes = compile(`
  for (let i = 0; i < indices.length; i++) output[i] = values[indices[i]];
  return output;`);

export const countIndices = compile(`
  totals.fill(0);
  for (let i = 0; i < indices.length; i++) totals[indices[i]]++;
  return totals;`);

export const findMiss = compile(`
  for (let i = 0; i < input.length; i++) if (table[input[i]] === unknown) return i;
  return -1;`);

/** @type {(values: number[]) => Uint8Array} The index of each value, and of at least every byte. */
export function lookUpTable(values) {
  const table = new Uint8Array(Math.max(255, ...values) + 1).fill(values.length);
  for (const [index, value] of values.entries()) table[value] = index;
  return table;
}
