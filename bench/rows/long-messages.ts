// How time and memory grow with the length of a list or a text, and with the number of messages.

import assert from "node:assert/strict";
import * as enumwire from "enumwire";
import { type MessageType, messageType, prepareQuery, recordType } from "enumwire";
import { cut } from "../jobs/chunks.js";
import { radioFeed } from "../jobs/links.js";
import { itchFeed } from "../jobs/messages.js";
import { race, type Task } from "../measure.js";
import type { Result, Row } from "../result.js";
import { MI, peakMiB } from "./scale.js";

/** Linear work gives 10 plus the cost of cache misses, and quadratic work 100. */
async function growth(label: string, small: Task, large: Task): Promise<Result> {
  const figure = (await race([small, large])).ratio(large, small);
  return { label, figure, unit: "x the time of a tenth", atMost: 20 };
}

const text = { type: "text", byteLength: "nul" } as const;
const Named = recordType({ id: "u16", name: text });
const Long = messageType({ items: { type: Named, count: { wire: "u32" } }, text });
type Long = ReturnType<typeof Long.decode>;

/** Writes one message with no size, and reads it whole and from chunks of 1,400 bytes. */
function roundTrip(message: Long): Task {
  return () => {
    const bytes = Long.encode(message);
    const running = prepareQuery(Long).toArray();
    const read = [Long.decode(bytes), ...cut(bytes, 1400).flatMap((chunk) => running.push(chunk))];
    const lengthsOf = ({ items, text }: Long): number[] => [items.length, text.length];
    assert.deepEqual(read.map(lengthsOf), [message, message].map(lengthsOf));
  };
}

/** `messageOf` makes one of about that many bytes. */
function longMessage(label: string, messageOf: (bytes: number) => Long): Row {
  return async ({ isCheck }) => {
    const [small, large] = [MI / 2, 5 * MI].map((bytes) => roundTrip(messageOf(bytes)));
    small();
    if (isCheck) return [];
    const before = peakMiB();
    large();
    const memory = {
      label,
      figure: (peakMiB() - before) / 5,
      unit: "bytes of memory a byte",
      atMost: 20,
    };
    return [memory, await growth(label, small, large)];
  };
}

const listOf =
  (size: number) =>
  (bytes: number): Long => ({
    items: Array.from({ length: bytes / size }, (_, i) => ({
      id: i & 0xffff,
      name: "n".repeat(size - 3),
    })),
    text: "",
  });

/** Pushes the messages of a feed again and again, up to 2 GiB. */
function endlessFeed(
  label: string,
  feedOf: (length: number) => { type: MessageType; bytes: Uint8Array },
): Row {
  return async ({ isCheck }) => {
    const length = 2 ** 15;
    const { type, bytes } = feedOf(length);
    const rounds = isCheck ? 1 : Math.ceil((2048 * MI) / 10 / bytes.length);
    const [small, large] = [rounds, 10 * rounds].map(
      (times): Task =>
        () => {
          const running = prepareQuery(type).summarize({ by: "code" });
          // Each chunk is new memory, as that of a socket is.
          for (let round = 0; round < times; round++)
            for (let at = 0; at < bytes.length; at += 65_536)
              running.push(bytes.slice(at, at + 65_536));
          assert.equal(
            running.end().reduce((sum, row) => sum + row.count, 0),
            times * length,
          );
        },
    );
    small();
    const before = peakMiB();
    large();
    if (isCheck) return [];
    const memory = {
      label,
      figure: peakMiB() - before,
      unit: "MiB beyond that of a tenth",
      atMost: 32,
    };
    return [memory, await growth(label, small, large)];
  };
}

export const LONG_MESSAGE_ROWS: Readonly<Record<string, Row>> = {
  "long-list": longMessage("A list of 5 MiB of short items", listOf(32)),
  "long-items": longMessage("A list of 5 MiB of long texts", listOf(1024)),
  "long-text": longMessage("A text of 5 MiB", (bytes) => ({
    items: [],
    text: "é".repeat(bytes / 2),
  })),
  "running-messages": endlessFeed("A running summary of 2 GiB of messages", (length) => {
    const { Itch, bytes } = itchFeed(enumwire, length);
    return { type: Itch, bytes };
  }),
  "checked-link": endlessFeed("The same, of a checked link", (length) => {
    const { Frame, bytes } = radioFeed(enumwire, length);
    return { type: Frame, bytes };
  }),
};
