// Jobs on the messages of a flight in MAVLink, and on a capture of packets.

import { seeded, viewOf } from "../data.js";
import { type Answer, type Job, side } from "../job.js";
import { LoopTotals, namesByCode, summaryAnswer, type TotalsRow } from "./totals.js";

const POSITION = 33;

/** The id and the payload's size of what ArduPilot sends in turn, as in node-mavlink's `vtol.tlog`. */
export const TELEMETRY: readonly (readonly number[])[] = [
  [22, 25],
  [178, 24],
  [30, 28],
  [182, 40],
  [74, 20],
  [136, 22],
  [193, 22],
  [241, 32],
  [2, 12],
  [163, 28],
  [165, 3],
  [168, 12],
  [POSITION, 28],
  [32, 28],
  [24, 30],
  [42, 2],
  [35, 22],
  [65, 42],
  [125, 6],
  [62, 26],
  [36, 21],
  [116, 22],
  [1, 31],
  [152, 4],
  [27, 26],
  [87, 51],
  [29, 14],
  [164, 44],
];

/** In microseconds. The whole log takes 200 seconds. */
const [TAKE_OFF, FLIGHT, STEP] = [1_533_737_160_000_000, 200_000_000, 10_000_000];

/** Frames of MAVLink 1, each after its time. Their checksums are left at 0. */
export function flightLog(length: number): Uint8Array {
  const random = seeded();
  const kinds = Array.from({ length }, (_, i) =>
    i === 0 ? [POSITION, 28] : TELEMETRY[random(TELEMETRY.length)],
  );
  const bytes = new Uint8Array(kinds.reduce((sum, [, size]) => sum + 16 + size, 0));
  const view = viewOf(bytes);
  for (let i = 0, at = 0; i < length; at += 16 + kinds[i++][1]) {
    const [id, size] = kinds[i];
    view.setBigUint64(at, BigInt(TAKE_OFF + Math.floor((FLIGHT * i) / length)));
    bytes.set([0xfe, size, i, 1, 1, id], at + 8);
    if (id === POSITION) view.setInt32(at + 30, random(30_000) - 1000, true);
  }
  return bytes;
}

const IDS = { Heartbeat: 0, Position: POSITION };

const heights: Job["prepare"] = (library, length) => {
  const Id = library.openEnum(IDS);
  const Log = library.messageType(
    { time: { type: "u64", endian: "big" }, id: { type: Id, fieldOffset: 13 } },
    {
      size: { wire: "u8", fieldOffset: 9, plus: 16 },
      sync: { bytes: [0xfe], fieldOffset: 8 },
      tag: "id",
      cases: { Position: { value: { type: "i32", fieldOffset: 30 } } },
    },
  );
  const bytes = flightLog(length);
  const view = viewOf(bytes);
  const { add, clear, rows } = new LoopTotals(Int32Array, 32, [-(2 ** 31), 2 ** 31 - 1]);
  const loop = (timeAt: (at: number) => number) => (count: number) => {
    clear();
    for (let at = 0; count > 0; count--, at += 16 + bytes[at + 9]) {
      if (bytes[at + 13] !== POSITION) continue;
      add(Math.floor((timeAt(at) - TAKE_OFF) / STEP), view.getInt32(at + 30, true));
    }
    return rows();
  };
  const byHalves = (at: number): number => view.getUint32(at) * 2 ** 32 + view.getUint32(at + 4);
  return {
    inputs: [bytes],
    ordinary: side(
      loop((at) => Number(view.getBigUint64(at))),
      summaryAnswer,
    ),
    tuned: [side(loop(byHalves), summaryAnswer)],
    ours: (engine) =>
      side(
        () =>
          library
            .queryMessages(Log, bytes, { engine })
            .only("Position")
            .summarize({ by: "time", every: { time: STEP }, of: "value" }),
        (found) =>
          summaryAnswer(
            found.map((row) => ({ ...row, code: (Number(row.time) - TAKE_OFF) / STEP })),
          ),
      ),
  };
};

/** The sizes of frames, by twentieths, in PcapPlusPlus's `many-protocols.pcap`. */
const FRAMES = [54, 54, 54, 54, 55, 60, 66, 66, 74, 118, 303, 571, 1366, ...Array(7).fill(1414)];
const [IPV4, ARP, IPV6, VLAN] = [0x800, 0x806, 0x86dd, 0x8100];

export function bytesByEtherType(frames: readonly number[]): Job["prepare"] {
  return ({ openEnum, messageType, queryMessages }, length) => {
    const Ether = openEnum({ IPv4: IPV4, Arp: ARP, IPv6: IPV6 }, { repr: "u16" });
    const Packet = messageType(
      {
        value: { type: "u32", fieldOffset: 12 },
        code: { type: Ether, fieldOffset: 28, endian: "big" },
      },
      { size: { wire: "u32", fieldOffset: 8, plus: 16 } },
    );
    const [random, rare] = [seeded(), [VLAN, VLAN, IPV6, ARP]];
    const sizes = Array.from({ length }, () => frames[random(frames.length)]);
    const bytes = new Uint8Array(sizes.reduce((sum, size) => sum + 16 + size, 0));
    const view = viewOf(bytes);
    for (let i = 0, at = 0; i < length; at += 16 + sizes[i++]) {
      view.setUint32(at + 8, sizes[i], true);
      view.setUint32(at + 12, sizes[i], true);
      view.setUint16(at + 28, rare[random(400)] ?? IPV4);
    }
    const { add, clear, rows } = new LoopTotals(Float64Array, IPV6 + 1, [0, 2 ** 32]);
    const names = namesByCode(Ether);
    const loop = (count: number): TotalsRow[] => {
      clear();
      for (let at = 0; count > 0; count--, at += 16 + view.getUint32(at + 8, true))
        add(view.getUint16(at + 28), view.getUint32(at + 12, true));
      return rows(names);
    };
    const read = (found: readonly TotalsRow[]): Answer => summaryAnswer(found, Ether);
    return {
      inputs: [bytes],
      ordinary: side(loop, read),
      ours: (engine) =>
        side(
          () => queryMessages(Packet, bytes, { engine }).summarize({ by: "code", of: "value" }),
          read,
        ),
    };
  };
}

export const LOGS: Readonly<Record<string, Job>> = {
  capture: {
    label: "pcap: bytes by EtherType",
    data: "50,000 packets of 640 bytes on average",
    length: 50_000,
    floor: 0.45,
    prepare: bytesByEtherType(FRAMES),
  },
  flight: {
    label: "MAVLink: height by ten seconds",
    data: "260,000 frames of 18 to 67 bytes, one in 28 a position",
    length: 2 ** 18,
    floor: 0.55,
    prepare: heights,
  },
};
