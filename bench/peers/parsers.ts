// The parsers that people install for streams of messages. Each checks what enumwire does in its job.

import { Readable } from "node:stream";
import { finished } from "node:stream/promises";
import { Parser } from "binary-parser";
import {
  common,
  type MavLinkPacket,
  MavLinkPacketParser,
  MavLinkPacketSplitter,
  MavLinkProtocolV2,
} from "node-mavlink";
import { sequence } from "../data.js";
import type { Answer } from "../job.js";
import { bigU16, cut } from "../jobs/chunks.js";
import { attitudes } from "../jobs/links.js";
import { ADD, type Order, STOCKS, Tape } from "../jobs/messages.js";
import { countsAnswer, LoopTotals } from "../jobs/totals.js";
import type { Load, Peer } from "../rows/peers.js";

interface Header {
  readonly length: number;
  readonly kind: number;
}

/** Passes over what is left of a message, of which `read` bytes after the length have been read. */
function rest(read: number): number {
  const bytesLeft = function (this: Header): number {
    if (this.length < read) throw new Error("A message is too short");
    return this.length - read;
  };
  // Its manual takes a function here, though its types do not.
  return bytesLeft as never;
}

const header = (): Parser => new Parser().uint16be("length").uint8("kind");
const sharesOfOrder = (): Parser => new Parser().uint16be("stock").seek(17).uint32be("value");

function withOrder(order: Parser): Parser {
  const others = new Parser().seek(rest(1));
  return header().choice({ tag: "kind", choices: { [ADD]: order }, defaultChoice: others });
}

function wholeOrder(): Parser {
  const length = function (this: Header): number {
    if (this.length < 36) throw new Error("An order is too short");
    return this.length + 2;
  };
  return sharesOfOrder()
    .seek(8)
    .uint32be("price")
    .seek(-38)
    .buffer("bytes", { length } as never);
}

type Message = Header & Order & { code: string };

interface Task {
  readonly message: Parser;
  answer(pieces: Iterable<Message[]>): Answer;
}

const totals = new LoopTotals(Float64Array, STOCKS, [0, 2 ** 32]);

const TASKS: Readonly<Record<string, Task>> = {
  kinds: {
    message: header().seek(rest(1)),
    answer(pieces) {
      const counts = new Uint32Array(256);
      for (const messages of pieces) for (const { kind } of messages) counts[kind]++;
      return countsAnswer(counts);
    },
  },
  shares: {
    message: withOrder(sharesOfOrder().seek(rest(24))),
    answer(pieces) {
      totals.clear();
      for (const messages of pieces)
        for (const message of messages)
          if (message.kind === ADD) totals.add(message.stock, message.value);
      return totals.answer();
    },
  },
  objects: {
    message: withOrder(wholeOrder()),
    answer(pieces) {
      const tape = new Tape();
      for (const messages of pieces) {
        const orders = messages.filter(({ kind }) => kind === ADD);
        for (const order of orders) order.code = "Add";
        tape.add(orders);
      }
      return tape.sums;
    },
  },
};

/** Pieces of about 64 KiB that end where a message does. */
function wholePieces(bytes: Uint8Array): Uint8Array[] {
  const pieces: Uint8Array[] = [];
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    while (end < bytes.length && end - start < 65_536) end += 2 + bigU16(bytes, end);
    pieces.push(bytes.subarray(start, end));
  }
  return pieces;
}

/** It cannot read a stream, so its loading cuts the input for it. Short arrays also spare its collector. */
export const binaryParser: Peer = async (job) => {
  const { message, answer } = TASKS[job];
  const parser = new Parser().array("messages", { type: message, readUntil: "eof" });
  function* parsed(pieces: readonly Uint8Array[]): Generator<Message[]> {
    for (const piece of pieces) yield parser.parse(piece).messages;
  }
  return async ([bytes]) => {
    const pieces = wholePieces(bytes);
    return () => answer(parsed(pieces));
  };
};

/** Its splitter checks the sync and the checksum of each frame. */
const splitting: Load = async ([bytes]) => {
  const chunks = cut(bytes, 1400);
  const magicNumbers = Object.fromEntries(sequence(256, 0).entries());
  return async () => {
    const counts = new Uint32Array(256);
    const reader = Readable.from(chunks)
      .pipe(new MavLinkPacketSplitter({}, { magicNumbers }))
      .pipe(new MavLinkPacketParser())
      .on("data", (packet: MavLinkPacket) => counts[packet.header.msgid]++);
    await finished(reader);
    return countsAnswer(counts);
  };
};

/** Its loading makes an instance of its class for each message. Few frames are short of 40 bytes. */
const serializing: Load = async ([bytes]) => {
  const protocol = new MavLinkProtocolV2(0, 0);
  const messages = attitudes(Math.ceil(bytes.length / 40)).map(({ time, angles }) => {
    const [roll, pitch, yaw, rollspeed, pitchspeed, yawspeed] = angles;
    return Object.assign(new common.Attitude(), {
      timeBootMs: time,
      roll,
      pitch,
      yaw,
      rollspeed,
      pitchspeed,
      yawspeed,
    });
  });
  return () => Buffer.concat(messages.map((message, i) => protocol.serialize(message, i & 255)));
};

export const nodeMavlink: Peer = async (job) => (job === "send" ? serializing : splitting);
