// The manual's table of formats, as message types.

import { readFileSync } from "node:fs";
import * as enumwire from "enumwire";
import { transformWithOxc } from "vite";
import { codeOf } from "./manual.js";

const page = readFileSync("docs/formats.md", "utf8");
const source = codeOf("docs/formats.md").replace(/^(import|console\.log).*/gm, "");
const { code } = await transformWithOxc(source, "formats.ts");
const evaluate = (members) =>
  new Function(...Object.keys(enumwire), `${code}; return { ${members} };`)(
    ...Object.values(enumwire),
  );

export const { packetType } = evaluate("packetType");

const rows = page.match(/^\|.*/gm).slice(2);

/** By name: the cells of its row. */
export const FORMATS = Object.fromEntries(
  rows.map((row) => {
    const [, name, options, tag, notes] = row.split("|").map((cell) => cell.trim());
    return [name, { options, tag, notes }];
  }),
);

/** The `byteOffset` that the notes of a format give. */
export const byteOffsetOf = (name) => Number(FORMATS[name].notes.match(/`byteOffset: (\d+)`/)[1]);

/** The format's type, whose tag is the field `kind`, of an open enum with the given names. */
export function typeOfFormat(name, { names = {}, fields, ...more } = {}) {
  const [[options], [repr, tag]] = [FORMATS[name].options, FORMATS[name].tag].map((cell) =>
    cell.match(/(?<=^`|, `)[^`]+/g),
  );
  const kind = { type: enumwire.openEnum(names, { repr }), ...evaluate(tag) };
  return enumwire.messageType({ kind, ...fields }, { ...evaluate(options), tag: "kind", ...more });
}

/** The ids for which the manual has an `extra`. */
export const MAVLINK_IDS = { Heartbeat: 0, Position: 33, Hud: 74 };
