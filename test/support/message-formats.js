// The table of formats in the manual, as message types.

import { readFileSync } from "node:fs";
import { messageType, openEnum } from "enumwire";

const page = readFileSync("docs/messages.md", "utf8");
const [, helpers] = page.match(/^```js\n(.*?)^```/ms);
const evaluate = (members) => new Function(`${helpers}; return { ${members} };`)();
const rows = page.matchAll(/^\| ([^|]+) \| `(.+?)` \| `(\w+)`, `(.+?)` \| (.*) \|$/gm);

/** By name: the options of the type, its tag's field, and the `byteOffset` that its notes give. */
export const FORMATS = Object.fromEntries(
  Array.from(rows, ([, name, options, repr, tag, notes]) => [
    name,
    {
      options: evaluate(options),
      repr,
      tag: evaluate(tag),
      byteOffset: Number(notes.match(/`byteOffset: (\d+)`/)?.[1] ?? 0),
    },
  ]),
);

/** The format's type, whose tag is the field `kind`, of an open enum with the given names. */
export function typeOfFormat(name, { names = {}, fields, ...more } = {}) {
  const { options, repr, tag } = FORMATS[name];
  const kind = { type: openEnum(names, { repr }), ...tag };
  return messageType({ kind, ...fields }, { ...options, tag: "kind", ...more });
}
