/** A replacer for `JSON.stringify` that keeps the class of typed arrays, and takes any number. */
export function plain(_, value) {
  if (typeof value === "number" && !Number.isFinite(value)) return String(value);
  if (typeof value === "bigint") return `${value}n`;
  if (ArrayBuffer.isView(value)) return `${value.constructor.name} ${value.join()}`;
  return value;
}
