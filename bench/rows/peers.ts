// Other libraries build JS arrays, so each meets ours both as a column and with `toArray()`.

import assert from "node:assert/strict";
import { type Column, closedEnum, decode } from "enumwire";
import { draw, packVarints, sequence, tableOf } from "../data.js";
import { race } from "../measure.js";
import type { Row } from "../result.js";

export interface Peer {
  readonly isProtobuf: boolean;
  prepare(table: Record<string, number>, bytes: Uint8Array): () => unknown[];
}

/** From build/bench/, where this runs. The peers are installed and built only when they are needed. */
const PEERS_URL = new URL("../../bench/peers/build/peers.js", import.meta.url).href;

function peerRow(name: string): Row {
  return async ({ isCheck }) => {
    const { isProtobuf, prepare }: Peer = (await import(PEERS_URL)).PEERS[name];
    const values = sequence(12, 0);
    const table = tableOf(values);
    const E = closedEnum(table, { repr: isProtobuf ? "i32" : "u8" });
    const drawn = draw(values, isCheck ? 1000 : 2 ** 20);
    // A packed field 1: its tag, its length and its values.
    const header = isProtobuf ? [0x0a, ...packVarints([drawn.length])] : [];
    const bytes = Buffer.concat([Uint8Array.from(header), packVarints(drawn)]);
    const encoding = isProtobuf ? "varint" : "fixed";

    const peer = prepare(table, bytes);
    const column = (): Column => decode(E, bytes, { encoding, byteOffset: header.length });
    const array = (): unknown[] => column().toArray();
    // Some peers give numbers, and some names.
    assert.deepEqual(peer().map(E.parse), array());
    if (isCheck) return [];
    const { ratio } = race([peer, column, array], 15);
    return [
      { label: "A column", figure: ratio(peer, column), unit: `x ${name}`, atLeast: 1 },
      { label: "`toArray()`", figure: ratio(peer, array), unit: `x ${name}`, atLeast: 1 },
    ];
  };
}

const NAMES = ["zod", "restructure", "protobufjs", "pbf", "@bufbuild/protobuf"];

export const PEER_ROWS: Readonly<Record<string, Row>> = Object.fromEntries(
  NAMES.map((name) => [`peer-${name}`, peerRow(name)]),
);
