// Whole messages of real streams, against the answers of pyulog, pyubx2, node-mavlink and tshark.

import { readFileSync } from "node:fs";
import { messageType, openEnum, prepareQuery, queryMessages, recordType } from "enumwire";
import { describe, expect, test } from "vitest";
import { ENGINES, hex } from "../support/helpers.js";
import { CORPUS } from "./cases.js";

const file = (name) => new Uint8Array(readFileSync(`${CORPUS}-streams/${name}`));
const [WHOLE, ANSWERS] = ["answers-whole.json", "answers.json"].map((name) =>
  JSON.parse(Buffer.from(file(name))),
);
const inChunks = (running, bytes) =>
  Array.from({ length: Math.ceil(bytes.length / 99) }, (_, i) =>
    running.push(bytes.subarray(99 * i, 99 * i + 99)),
  );

const SatelliteFlags = recordType(
  { qualityInd: { type: "u8", bitWidth: 3 }, svUsed: { type: "u8", bitOffset: 3, bitWidth: 1 } },
  { stride: 4 },
);
const Satellite = recordType({
  ...{ gnssId: "u8", svId: "u8", cno: "u8", elev: "i8", azim: "i16" },
  prRes: { type: "i16", scale: 0.1 },
  flags: SatelliteFlags,
});
const Setting = messageType(
  {
    key: { type: "u32", fieldOffset: 0 },
    size: { type: openEnum({ Two: 3, Four: 4 }), fieldOffset: 3, bitOffset: 4, bitWidth: 3 },
  },
  { tag: "size", cases: { Two: { value: "u16" }, Four: { value: "u32" } } },
);
const UBX_IDS = {
  NavPvt: 0x107,
  NavSat: 0x135,
  CfgMsg: 0x601,
  CfgRate: 0x608,
  CfgValset: 0x68a,
  MonVer: 0xa04,
};
const Ubx = messageType(
  { id: { type: openEnum(UBX_IDS, { repr: "u16" }), skip: 2, endian: "big" } },
  {
    sync: { bytes: [0xb5, 0x62] },
    size: { wire: "u16", fieldOffset: 4, plus: 8 },
    checksum: { algorithm: "fletcher8", from: 2 },
    tag: "id",
    cases: {
      // A poll has no payload.
      NavPvt: recordType({
        iTOW: { type: "u32", fieldOffset: 0, extension: true },
        fixType: { type: "u8", fieldOffset: 20 },
        gnssFixOk: { type: "bool", fieldOffset: 21, bitOffset: 0 },
        lon: { type: "i32", fieldOffset: 24, scale: 1e-7 },
        lat: { type: "i32", fieldOffset: 28, scale: 1e-7 },
        hMSL: { type: "i32", fieldOffset: 36 },
      }),
      NavSat: {
        iTOW: "u32",
        version: "u8",
        numSvs: "u8",
        svs: { type: Satellite, skip: 2, count: { field: "numSvs" } },
      },
      CfgMsg: { msgClass: "u8", msgID: "u8", rates: { type: "u8", count: 6 } },
      CfgRate: { measRate: "u16", navRate: "u16", timeRef: "u16" },
      CfgValset: { version: "u8", layers: "u8", items: { type: Setting, skip: 2, count: "rest" } },
    },
  },
);

const floats = Object.fromEntries([1, 2, 3, 4, 5, 6, 7].map((i) => [`_param${i}`, "f32"]));
const bytesNamed = (...names) => Object.fromEntries(names.map((name) => [name, "u8"]));
const MAVLINK_CASES = {
  HEARTBEAT: recordType({
    customMode: "u32",
    ...bytesNamed("type", "autopilot", "baseMode", "systemStatus", "mavlinkVersion"),
  }),
  COMMAND_LONG: recordType({
    ...floats,
    command: "u16",
    ...bytesNamed("targetSystem", "targetComponent", "confirmation"),
  }),
  BATTERY_STATUS: recordType({
    ...{ currentConsumed: "i32", energyConsumed: "i32", temperature: "i16" },
    voltages: { type: "u16", count: 10 },
    currentBattery: "i16",
    ...bytesNamed("id", "function", "type"),
    batteryRemaining: "i8",
    timeRemaining: { type: "i32", extension: true },
    chargeState: "u8",
    voltagesExt: { type: "u16", count: 4 },
    mode: "u8",
    faultBitmask: "u32",
  }),
  STATUSTEXT: recordType({
    severity: "u8",
    text: { type: "text", byteLength: 50 },
    id: { type: "u16", extension: true },
    chunkSeq: "u8",
  }),
};
const MessageId = openEnum(
  { HEARTBEAT: 0, COMMAND_LONG: 76, BATTERY_STATUS: 147, STATUSTEXT: 253 },
  { repr: "u32" },
);
const extra = { HEARTBEAT: 50, COMMAND_LONG: 152, BATTERY_STATUS: 154, STATUSTEXT: 83 };
const mavlinkFrom = (start, plus) => ({
  size: { wire: "u8", fieldOffset: start + 1, plus: start + plus },
  checksum: { algorithm: "crc16-mcrf4xx", from: start + 1, extra },
  tag: "msgid",
  cases: MAVLINK_CASES,
});
const sender = (skip) => ({ seq: { type: "u8", skip }, sysid: "u8", compid: "u8" });
const Mavlink2 = messageType(
  { ...sender(4), msgid: { type: MessageId, wire: "u24" } },
  { ...mavlinkFrom(0, 12), sync: { bytes: [0xfd] }, trimmed: true },
);
const Tlog = messageType(
  { time: { type: "u64", endian: "big" }, ...sender(2), msgid: { type: MessageId, wire: "u8" } },
  { ...mavlinkFrom(8, 8), sync: { bytes: [0xfe], fieldOffset: 8 } },
);

const letters = (text) =>
  openEnum(Object.fromEntries([...text].map((letter) => [letter, letter])), { ascii: true });
const Ulog = messageType(
  { size: "u16", type: letters("ABDFILMOPS") },
  {
    size: { wire: "u16", plus: 3 },
    tag: "type",
    cases: {
      A: { multiId: "u8", msgId: "u16", name: { type: "text", byteLength: "rest" } },
      D: { msgId: "u16", data: { type: "bytes", byteLength: "rest" } },
      I: {
        key: { type: "text", byteLength: { wire: "u8" } },
        value: { type: "bytes", byteLength: "rest" },
      },
      L: { levelByte: "u8", timestamp: "u64", text: { type: "text", byteLength: "rest" } },
    },
  },
);

const Option = recordType({
  code: "u16",
  value: { type: "bytes", byteLength: { wire: "u16" }, padTo: 4 },
});
const optionsAfter = (skip) => ({ type: Option, skip, count: "rest" });
const BLOCKS = { Section: 0x0a0d0d0a, Interface: 1, Statistics: 5, Packet: 6 };
const Block = messageType(
  { type: openEnum(BLOCKS, { repr: "u32" }) },
  {
    size: { wire: "u32", fieldOffset: 4 },
    trailer: 4,
    tag: "type",
    cases: {
      Section: { options: optionsAfter(16) },
      Interface: { linkType: "u16", options: optionsAfter(6) },
      Statistics: { options: optionsAfter(12) },
      Packet: {
        interface: "u32",
        captured: { type: "u32", skip: 8 },
        data: { type: "bytes", skip: 4, byteLength: { field: "captured" }, padTo: 4 },
        options: optionsAfter(0),
      },
    },
  },
);

const countsBy = (rows, keyOf) => Object.fromEntries(rows.map((row) => [keyOf(row), row.count]));

describe.each(ENGINES)("on %s", (engine) => {
  test("UBX's fixes and satellites", () => {
    const answers = WHOLE["ubx-mixed.bin"];
    const [log, options] = [file("ubx-mixed.bin"), { engine, onJunk() {} }];
    const fixes = queryMessages(Ubx, log, options).only("NavPvt");
    expect(fixes.toArray()[0]).toMatchObject(answers.firstPvt);
    const { count, lat, lon, gnssFixOk } = answers.pvtByFixType[3];
    const near = ({ min, max, mean }) => ({ min, max, mean: expect.closeTo(mean, 11) });
    expect(fixes.summarize({ by: "fixType", of: ["lat", "lon"] })).toMatchObject([
      { fixType: 3, count, lat: near(lat), lon: near(lon) },
    ]);
    expect(fixes.where({ gnssFixOk: true }).count()).toBe(gnssFixOk);

    const skies = queryMessages(Ubx, log, options).only("NavSat");
    expect([...skies.select("numSvs").numSvs]).toEqual(answers.numSvs);
    expect(skies.toArray()[0].svs.map(({ flags, ...rest }) => ({ ...rest, ...flags }))).toEqual(
      answers.firstNavSat,
    );
    const question = { by: "svs.gnssId", of: ["svs.cno", "svs.flags.svUsed"] };
    const running = prepareQuery(Ubx, options).only("NavSat").each("svs").summarize(question);
    inChunks(running, log);
    for (const rows of [skies.each("svs").summarize(question), running.end()]) {
      const bySystem = rows.map((row) => [
        row["svs.gnssId"],
        {
          count: row.count,
          used: row["svs.flags.svUsed"].sum,
          cnoSum: row["svs.cno"].sum,
          cnoMax: row["svs.cno"].max,
        },
      ]);
      expect(Object.fromEntries(bySystem)).toEqual(answers.satellitesByGnssId);
    }
  });

  test.each([
    ["ubx-mixed.bin", "ubxMixed"],
    ["ubx-bad-checksum.bin", "ubxBadChecksum"],
  ])("the built-in checksum finds the junk of %s", (name, key) => {
    const junk = [];
    queryMessages(Ubx, file(name), { engine, onJunk: (...stretch) => junk.push(stretch) }).count();
    expect(junk).toEqual(ANSWERS[key].junk);
  });

  test("MAVLink's batteries and texts, with one set of cases for version 2 and the log", () => {
    const link = queryMessages(Mavlink2, file("mavlink2.bin"), { engine });
    const batteries = link.only("BATTERY_STATUS").toArray();
    expect(batteries.map((each) => ({ ...each, payloadLength: each.bytes[1] }))).toMatchObject(
      WHOLE["mavlink2.bin"].batteryStatus,
    );
    for (const [name, query] of [
      ["mavlink2.bin", link],
      ["vtol.tlog", queryMessages(Tlog, file("vtol.tlog"), { engine })],
    ]) {
      const { messages, statusText } = WHOLE[name];
      expect(query.count()).toBe(messages);
      expect(query.only("STATUSTEXT").toArray()).toMatchObject(statusText);
      expect(query.only("STATUSTEXT").select("text").text).toEqual(
        statusText.map(({ text }) => text),
      );
    }
  });

  test("ULog's logged texts, and its points by topic", () => {
    const { logged, countsByType, pointsByTopic } = WHOLE["flight.ulg"];
    const log = queryMessages(Ulog, file("flight.ulg"), { engine, byteOffset: 16 });
    expect(countsBy(log.summarize({ by: "type" }), (row) => row.type)).toEqual(countsByType);
    expect(log.only("L").toArray()).toMatchObject(
      logged.map(({ levelByte, timestamp, text }) => ({
        levelByte,
        timestamp: BigInt(timestamp),
        text,
      })),
    );
    const points = countsBy(log.only("D").summarize({ by: "msgId" }), (row) => row.msgId);
    const topics = log
      .only("A")
      .toArray()
      .filter(({ msgId }) => msgId in points);
    expect(
      Object.fromEntries(
        topics.map(({ name, multiId, msgId }) => [
          `${name}/${multiId}`,
          { msgId, count: points[msgId] },
        ]),
      ),
    ).toEqual(pointsByTopic);
  });

  test("pcapng's options", () => {
    const answers = WHOLE["packets.pcapng"];
    const blocks = queryMessages(Block, file("packets.pcapng"), { engine });
    expect([...blocks.only("Interface").select("linkType").linkType]).toEqual(answers.linkTypes);
    expect(
      countsBy(blocks.only("Packet").summarize({ by: "interface" }), (row) => row.interface),
    ).toEqual(answers.packetsByInterface);
    const options = blocks.only(...Object.keys(BLOCKS)).each("options");
    const rows = options
      .where({ "options.code": { not: 0 } })
      .summarize({ by: ["type", "options.code"] });
    expect(countsBy(rows, (row) => `${BLOCKS[row.type]}/${row["options.code"]}`)).toEqual(
      answers.optionsByBlockAndCode_withoutEnd,
    );
    expect(options.where({ "options.code": 1 }).count()).toBe(answers.commentCount);
  });
});

test.each([
  ["poll NAV-PVT", "NavPvt"],
  ["poll MON-VER", "MonVer"],
  ["CFG-RATE", "CfgRate"],
  ["CFG-MSG", "CfgMsg"],
  ["CFG-VALSET", "CfgValset"],
])("UBX's %s is written as pyubx2 writes it", (name, id) => {
  const { hex: bytes, items, ...fields } = WHOLE.ubxWritten[name];
  const settings = items?.map(([key, value]) => ({
    key: Number(key),
    size: Number(key) >> 28,
    value,
  }));
  expect(Ubx.encode({ id, ...fields, items: settings })).toEqual(hex(bytes));
  expect(Ubx.decode(hex(bytes))).toMatchObject({ id, ...fields });
});

test.each(Object.entries(WHOLE.mavlinkWritten))(
  "MAVLink's %s is written as the specification says",
  (name, { fields, hex: bytes, ...header }) => {
    const message = { msgid: name.split(" ")[0], ...header, ...fields };
    expect(Mavlink2.encode(message)).toEqual(hex(bytes));
    expect(Mavlink2.decode(hex(bytes))).toMatchObject(message);
  },
);

const Itch = messageType(
  {
    kind: { type: letters(Object.keys(ANSWERS.itch.sizes).join("")), fieldOffset: 2 },
    time: { type: "u64", wire: "u48", fieldOffset: 7 },
  },
  {
    endian: "big",
    size: { byTag: ANSWERS.itch.sizes },
    tag: "kind",
    cases: {
      P: { shares: { type: "u32", skip: 9 }, stock: { type: "text", byteLength: 8, pad: " " } },
    },
  },
);
const Pcap = messageType(
  {
    seconds: "u32",
    microseconds: "u32",
    captured: "u32",
    length: "u32",
    data: { type: "bytes", byteLength: "rest" },
  },
  { size: { wire: "u32", fieldOffset: 8, plus: 16 } },
);
const Video = messageType(
  { pid: { type: "u16", fieldOffset: 1, endian: "big", bitWidth: 13 } },
  { sync: { bytes: [0x47] }, size: 188 },
);

test.each([
  ["itch.bin", Itch, 0],
  ["vtol.tlog", Tlog, 0],
  ["mavlink2.bin", Mavlink2, 0],
  ["mavlink2-cut.bin", Mavlink2, 0, ANSWERS.mavlink2Cut.wholeBytes],
  ["packets.pcap", Pcap, 24],
  ["segment.mpegts", Video, 0],
  ["flight.ulg", Ulog, 16],
  ["packets.pcapng", Block, 0],
])("%s is read and written again as it was", (name, type, start, end) => {
  const bytes = file(name).subarray(start, end);
  const messages = queryMessages(type, bytes).toArray();
  expect(Buffer.compare(type.encodeAll(messages), bytes)).toBe(0);
  // That type describes every byte, so it needs no old ones.
  if (type === Pcap)
    expect(
      Buffer.compare(
        type.encodeAll(messages.map((each) => ({ ...each, bytes: undefined }))),
        bytes,
      ),
    ).toBe(0);
});
