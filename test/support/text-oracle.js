// Text of a fixed size, by table 3-7 of the Unicode standard. It shares no code with src/, and uses no TextDecoder.

const TAIL = "[\\x80-\\xbf]";
/** The bytes of each form of a character that is not ASCII. */
const FORMS = [
  ["[\\xc2-\\xdf]", TAIL],
  ["\\xe0", "[\\xa0-\\xbf]", TAIL],
  ["[\\xe1-\\xec\\xee\\xef]", TAIL, TAIL],
  ["\\xed", "[\\x80-\\x9f]", TAIL],
  ["\\xf0", "[\\x90-\\xbf]", TAIL, TAIL],
  ["[\\xf1-\\xf3]", TAIL, TAIL, TAIL],
  ["\\xf4", "[\\x80-\\x8f]", TAIL, TAIL],
];
const WHOLE = FORMS.map((form) => form.join("")).join("|");
const STARTS = FORMS.map((form) => form.reduceRight((rest, byte) => `${byte}(?:${rest})?`));
/** A whole character, or else the longest start of one, or else one byte. Each of the last two is one U+FFFD. */
const SEQUENCES = new RegExp(`(${WHOLE})|${STARTS.join("|")}|[\\x80-\\xff]`, "g");

export const bytesOfCodes = (codes) => Uint8Array.from(codes, (code) => code.charCodeAt(0));

export const utf8Of = (text) =>
  bytesOfCodes(
    encodeURIComponent(text).replace(/%(..)/g, (_, hex) => String.fromCharCode(`0x${hex}`)),
  );

/** The text, with U+FFFD for what is none, and whether there was any such. */
export function fromUtf8(bytes) {
  let isBad = false;
  const text = String.fromCharCode(...bytes).replace(SEQUENCES, (_, whole) => {
    isBad ||= !whole;
    if (!whole) return "\ufffd";
    return decodeURIComponent([...bytesOfCodes(whole)].map((b) => `%${b.toString(16)}`).join(""));
  });
  return { text, isBad };
}

export const trimmed = (text) => text.split("\0")[0].replace(/ +$/, "");

/** The text of a field, or { error }. */
export function textIn(record, { fieldOffset, byteLength, encoding, lossy }) {
  const stored = record.subarray(fieldOffset, fieldOffset + byteLength);
  const codes = trimmed(String.fromCharCode(...stored));
  if (encoding === "latin1") return codes;
  const value = bytesOfCodes(codes);
  const { text, isBad } = fromUtf8(value);
  return isBad && !lossy ? { error: { name: "InvalidValueError", value } } : text;
}
