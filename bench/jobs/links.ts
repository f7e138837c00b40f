// Links with checksums: MAVLink from and to a drone, and UBX from a receiver of satellite signals.

import { seeded, sequence, viewOf } from "../data.js";
import { type Answer, asItIs, type Job, type Library, side } from "../job.js";
import { cut, joined, loopsOver, pushAll, type Walk } from "./chunks.js";
import { flightLog, TELEMETRY } from "./logs.js";
import {
  type CountRow,
  countRows,
  LoopTotals,
  namesByCode,
  summaryAnswer,
  type TotalsRow,
} from "./totals.js";

function refuse(): never {
  throw new Error("A bad frame");
}

/** CRC-16/MCRF4XX. Each of the four tables has what a byte adds with that many more behind it. */
const ADDED = Int32Array.from({ length: 1024 }, (_, i) => {
  let crc = i & 255;
  for (let bit = 0; bit < 8 + 8 * (i >> 8); bit++) crc = crc & 1 ? (crc >> 1) ^ 0x8408 : crc >> 1;
  return crc;
});

/** MAVLink's checksum also covers an `extra` byte. With a view, it takes four bytes at a time. */
function checksumOf(
  bytes: Uint8Array,
  view: DataView | undefined,
  at: number,
  end: number,
  extra: number,
): number {
  let crc = 0xffff;
  for (; view !== undefined && at + 4 <= end; at += 4) {
    const word = view.getInt32(at, true) ^ crc;
    const low = ADDED[768 + (word & 255)] ^ ADDED[512 + ((word >> 8) & 255)];
    crc = low ^ ADDED[256 + ((word >> 16) & 255)] ^ ADDED[word >>> 24];
  }
  for (; at < end; at++) crc = (crc >> 8) ^ ADDED[(crc ^ bytes[at]) & 255];
  return (crc >> 8) ^ ADDED[(crc ^ extra) & 255];
}

/** The frames of the log as a radio sends them: with checksums, and with no times. The extra byte is the id. */
function radioLink(length: number): Uint8Array {
  const log = flightLog(length);
  const bytes = new Uint8Array(log.length - 8 * length);
  const view = viewOf(bytes);
  for (let at = 0, from = 8; at < bytes.length; ) {
    const size = 8 + log[from + 1];
    bytes.set(log.subarray(from, from + size), at);
    view.setUint16(
      at + size - 2,
      checksumOf(bytes, undefined, at + 1, at + size - 2, bytes[at + 5]),
      true,
    );
    [at, from] = [at + size, from + size + 8];
  }
  return bytes;
}

export function radioFeed({ messageType, openEnum }: Library, length: number) {
  const ids = Object.fromEntries(TELEMETRY.map(([id]) => [`Id${id}`, id]));
  const Id = openEnum(ids);
  const Frame = messageType(
    { code: { type: Id, fieldOffset: 5 } },
    {
      size: { wire: "u8", fieldOffset: 1, plus: 8 },
      sync: { bytes: [0xfe] },
      checksum: { algorithm: "crc16-mcrf4xx", from: 1, extra: ids },
      tag: "code",
    },
  );
  return { Id, Frame, bytes: radioLink(length) };
}

export function checkedCounts(chunkBytes: number): Job["prepare"] {
  return (library, length) => {
    const { Id, Frame, bytes } = radioFeed(library, length);
    const [counts, names] = [new Uint32Array(256), namesByCode(Id)];
    const walkWith =
      (isTuned: boolean): Walk =>
      (chunk, at, end) => {
        const view = isTuned && end - at > 256 ? viewOf(chunk) : undefined;
        for (; at + 2 <= end && at + 8 + chunk[at + 1] <= end; at += 8 + chunk[at + 1]) {
          const last = at + 6 + chunk[at + 1];
          const checksum = checksumOf(chunk, view, at + 1, last, chunk[at + 5]);
          if (chunk[at] !== 0xfe || checksum !== (chunk[last] | (chunk[last + 1] << 8))) refuse();
          counts[chunk[at + 5]]++;
        }
        return at;
      };
    const chunks = cut(bytes, chunkBytes);
    const read = (rows: readonly CountRow[]): Answer => summaryAnswer(rows, Id);
    const [start, finish] = [() => counts.fill(0), () => countRows(counts, names)];
    const [walk, tunedWalk] = [false, true].map(walkWith);
    return {
      inputs: [bytes],
      ...loopsOver(chunks, length, { longest: 64, walk, tunedWalk, start, finish, read }),
      ours: (engine) =>
        side(
          () => pushAll(library.prepareQuery(Frame, { engine }).summarize({ by: "code" }), chunks),
          read,
        ),
    };
  };
}

export interface Attitude {
  readonly seq: number;
  readonly id: "Attitude";
  readonly time: number;
  readonly angles: number[];
}

export function attitudes(length: number): Attitude[] {
  const angles = (i: number): number[] => sequence(6).map((axis) => Math.cos(i / axis));
  return sequence(length, 0).map((i) => ({
    seq: i & 255,
    id: "Attitude",
    time: 20 * i,
    angles: angles(i),
  }));
}

const [ATTITUDE, ATTITUDE_EXTRA] = [30, 39];

/** In MAVLink 2, which leaves out the zeros at the end. */
const sending: Job["prepare"] = ({ messageType, openEnum }, length) => {
  const Id = openEnum({ Attitude: ATTITUDE }, { repr: "u32" });
  const Frame = messageType(
    { seq: { type: "u8", fieldOffset: 4 }, id: { type: Id, wire: "u24", fieldOffset: 7 } },
    {
      sync: { bytes: [0xfd] },
      size: { wire: "u8", fieldOffset: 1, plus: 12 },
      checksum: { algorithm: "crc16-mcrf4xx", from: 1, extra: { Attitude: ATTITUDE_EXTRA } },
      trimmed: true,
      tag: "id",
      cases: { Attitude: { time: "u32", angles: { type: "f32", count: 6 } } },
    },
  );
  const messages = attitudes(length);
  const loop =
    (isTuned: boolean) =>
    (count: number): Uint8Array => {
      const bytes = new Uint8Array(40 * count);
      const view = viewOf(bytes);
      let at = 0;
      for (let i = 0; i < count; i++) {
        const { seq, time, angles } = messages[i];
        if ((seq & 255) !== seq || time >>> 0 !== time) refuse();
        bytes[at] = 0xfd;
        bytes[at + 4] = seq;
        bytes[at + 7] = ATTITUDE;
        view.setUint32(at + 10, time, true);
        for (let axis = 0; axis < 6; axis++)
          view.setFloat32(at + 14 + 4 * axis, angles[axis], true);
        let size = 28;
        while (size > 1 && bytes[at + 9 + size] === 0) size--;
        bytes[at + 1] = size;
        const checksum = checksumOf(
          bytes,
          isTuned ? view : undefined,
          at + 1,
          at + 10 + size,
          ATTITUDE_EXTRA,
        );
        view.setUint16(at + 10 + size, checksum, true);
        at += 12 + size;
      }
      return bytes.slice(0, at);
    };
  return {
    inputs: [loop(false)(length)],
    ordinary: side(loop(false), asItIs),
    tuned: [side(loop(true), asItIs)],
    ours: () => side(() => Frame.encodeAll(messages), asItIs),
  };
};

const SATELLITES = 0x135;

/** Fletcher's two sums, as they are stored. With a view, it takes four bytes at a time. */
function sumsOf(bytes: Uint8Array, view: DataView | undefined, at: number, end: number): number {
  let first = 0;
  let second = 0;
  for (; view !== undefined && at + 4 <= end; at += 4) {
    const word = view.getInt32(at, true);
    const even = word & 0xff00ff;
    const odd = (word >> 8) & 0xff00ff;
    // Each product has a sum of both halves in its high one.
    second =
      (second + 4 * first + ((Math.imul(even, 0x40002) + Math.imul(odd, 0x30001)) >> 16)) & 255;
    first = (first + (Math.imul(even + odd, 0x10001) >> 16)) & 255;
  }
  for (; at < end; at++) {
    first = (first + bytes[at]) | 0;
    second = (second + first) | 0;
  }
  return (first & 255) | ((second & 255) << 8);
}

/** A list of 20 to 31 satellites, and then three reports of other kinds, again and again. */
function receiverLog(length: number): Uint8Array {
  const random = seeded();
  const frameAt = (i: number): Uint8Array => {
    const seen = 20 + random(12);
    const size = [8 + 12 * seen, 92, 18, 16][i % 4];
    const frame = Uint8Array.from({ length: 8 + size }, () => random(56));
    const view = viewOf(frame);
    frame.set([0xb5, 0x62, 1, [0x35, 7, 4, 3][i % 4], size, size >> 8]);
    frame[11] = seen;
    for (let at = 14; i % 4 === 0 && at < 6 + size; at += 12) frame[at] = random(7);
    view.setUint16(6 + size, sumsOf(frame, undefined, 2, 6 + size), true);
    return frame;
  };
  return joined(sequence(length, 0).map(frameAt));
}

const signals: Job["prepare"] = ({ openEnum, recordType, messageType, queryMessages }, length) => {
  const System = openEnum({ Gps: 0, Sbas: 1, Galileo: 2 });
  const Satellite = recordType(
    { code: { type: System }, value: { type: "u8", fieldOffset: 2 } },
    { stride: 12 },
  );
  const Id = openEnum({ Satellites: SATELLITES }, { repr: "u16" });
  const Ubx = messageType(
    { id: { type: Id, fieldOffset: 2, endian: "big" } },
    {
      sync: { bytes: [0xb5, 0x62] },
      size: { wire: "u16", fieldOffset: 4, plus: 8 },
      checksum: { algorithm: "fletcher8", from: 2 },
      tag: "id",
      cases: {
        Satellites: {
          n: { type: "u8", skip: 5 },
          seen: { type: Satellite, skip: 2, count: { field: "n" } },
        },
      },
    },
  );
  const bytes = receiverLog(length);
  const [view, names] = [viewOf(bytes), namesByCode(System)];
  const { add, clear, rows } = new LoopTotals(Uint8Array, 256, [0, 255]);
  const loop =
    (words: DataView | undefined) =>
    (count: number): TotalsRow[] => {
      clear();
      for (let at = 0; count > 0; count--) {
        const end = at + 6 + view.getUint16(at + 4, true);
        if (
          view.getUint16(at) !== 0xb562 ||
          view.getUint16(end, true) !== sumsOf(bytes, words, at + 2, end)
        )
          refuse();
        const last = view.getUint16(at + 2) === SATELLITES ? at + 14 + 12 * bytes[at + 11] : 0;
        for (let item = at + 14; item < last; item += 12) add(bytes[item], bytes[item + 2]);
        at = end + 2;
      }
      return rows(names);
    };
  return {
    inputs: [bytes],
    ordinary: side(loop(undefined), (found) => summaryAnswer(found, System)),
    tuned: [side(loop(view), (found) => summaryAnswer(found, System))],
    ours: (engine) =>
      side(
        () =>
          queryMessages(Ubx, bytes, { engine })
            .only("Satellites")
            .each("seen")
            .summarize({ by: "seen.code", of: "seen.value" }),
        (found) =>
          summaryAnswer(
            found.map((row) => ({
              code: row["seen.code"],
              count: row.count,
              value: row["seen.value"],
            })),
            System,
          ),
      ),
  };
};

export const LINKS: Readonly<Record<string, Job>> = {
  link: {
    label: "MAVLink, checked: frames by id",
    data: "260,000 frames of 10 to 59 bytes, in chunks of 64 KiB",
    length: 2 ** 18,
    floor: 1.2,
    prepare: checkedCounts(65_536),
  },
  radio: {
    label: "MAVLink, checked: in smaller chunks",
    data: "The same, in chunks of 1,400 bytes",
    length: 2 ** 18,
    floor: 0.5,
    prepare: checkedCounts(1400),
  },
  send: {
    label: "MAVLink, checked: write frames",
    data: "50,000 attitudes, in one call",
    length: 50_000,
    floor: 0.35,
    prepare: sending,
  },
  ubx: {
    label: "UBX, checked: signal by system",
    data: "50,000 messages, a quarter with 20 to 31 satellites",
    length: 50_000,
    floor: 1.2,
    prepare: signals,
  },
};
