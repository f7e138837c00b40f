import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { openEnum } from "enumwire";

/** The other folders lie beside it, with endings such as "-jobs". */
export const CORPUS = process.env.CORPUS_DIR ?? "../shared/corpus";

export const jobFile = (name) => join(`${CORPUS}-jobs`, name);
export const madeFile = (name) => join(`${CORPUS}-made`, name);
export const unzipped = (name) => gunzipSync(readFileSync(jobFile(`${name}.gz`)));
export const ANSWERS = JSON.parse(readFileSync(jobFile("answers.json")));

export function casesIn(folder) {
  const entries = readdirSync(folder, { withFileTypes: true }).filter((entry) =>
    entry.isDirectory(),
  );
  if (entries.length === 0) throw new Error(`No case in ${folder}`);
  return entries.map(({ name }) => {
    const file = (base) => readFileSync(join(folder, name, base));
    return { ...JSON.parse(file("case.json")), name, bytes: file("data.bin") };
  });
}

export function enumOf({ repr, variants }) {
  const table = Object.entries(variants).map(([variant, value]) => [variant, BigInt(value)]);
  return openEnum(Object.fromEntries(table), { repr });
}

/** The columns in the form of a case's `expected`. */
export function summarize(E, columns) {
  const values = columns.flatMap((column) => [...column.toValues()]);
  const histogram = {};
  for (const [variant, count] of columns.flatMap((column) => [...column.counts()])) {
    histogram[E.toValue(variant)] = (histogram[E.toValue(variant)] ?? 0) + count;
  }
  const sha256 = createHash("sha256").update(values.join("\n")).digest("hex");
  return { count: values.length, histogram, sha256 };
}
