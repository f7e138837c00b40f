// Other libraries build JS arrays, so each meets ours both as a column and with `toArray()`.

import assert from "node:assert/strict";
import { closedEnum, decode } from "enumwire";
import { draw, packVarints, run, tableOf } from "./data.js";
import { race } from "./measure.js";

/** @type {(name: string) => import("./rows.js").Row} */
const peerRow = (name) => async (isCheck) => {
  const { PEERS } = await import("./peers/peers.js");
  const { isProtobuf, prepare } = PEERS[name];
  const values = run(12, 0);
  const table = tableOf(values);
  const E = closedEnum(table, { repr: isProtobuf ? "i32" : "u8" });
  const drawn = draw(values, isCheck ? 1000 : 2 ** 20);
  // A packed field 1: its tag, its length and its values.
  const header = isProtobuf ? [0x0a, ...packVarints([drawn.length])] : [];
  const bytes = Buffer.concat([Uint8Array.from(header), packVarints(drawn)]);
  const layout = { encoding: isProtobuf ? "varint" : "fixed", byteOffset: header.length };

  const peer = prepare(table, bytes);
  const column = () => decode(E, bytes, layout);
  const array = () => column().toArray();
  // Some peers give numbers, and some names.
  assert.deepEqual(peer().map(E.parse), array());
  if (isCheck) return [];
  const { ms, ratio } = race({ peer, column, array }, 15);
  return Object.entries({ column: "a column", array: "`toArray()`" }).map(([side, form]) => ({
    label: `${form} against ${name}`,
    figure: ratio("peer", side),
    unit: "x its speed",
    atLeast: 1,
    ns: (ms(side) * 1e6) / drawn.length,
  }));
};

const NAMES = ["zod", "restructure", "protobufjs", "pbf", "@bufbuild/protobuf"];

export const PEER_ROWS = Object.fromEntries(NAMES.map((name) => [`peer-${name}`, peerRow(name)]));
