// Real streams of messages, against the answers of plain loops in Python. The types are the manual's.

import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { messageType, prepareQuery, queryMessages } from "enumwire";
import { describe, expect, test } from "vitest";
import { ENGINES, thrown } from "../support/helpers.js";
import { MAVLINK_IDS, packetType, typeOfFormat } from "../support/message-formats.js";
import { talkTo } from "../support/run-example.js";
import { MAVLINK } from "../support/tool-samples.js";
import { CORPUS, ANSWERS as JOBS, unzipped } from "./cases.js";

const file = (name) => readFileSync(`${CORPUS}-streams/${name}`);
const [ANSWERS, WHOLE] = ["answers.json", "answers-whole.json"].map((name) =>
  JSON.parse(file(name)),
);

/** The values of `by`, and then the count, or the count, min, max and sum of `of`. */
function tableOf(type, rows, { by = [], of }) {
  const valueIn = (row, name) =>
    name === "kind" ? type.fields.kind.type.toValue(row.kind) : row[name];
  const keysOf = (row) =>
    [by]
      .flat()
      .map((name) => valueIn(row, name))
      .map((key) => (typeof key === "bigint" ? Number(key) : key));
  const table = rows.map((row) => [
    ...keysOf(row),
    ...(of ? [row[of].count, row[of].min, row[of].max, row[of].sum] : [row.count]),
  ]);
  return table.sort(([a], [b]) => (a < b ? -1 : Number(a > b)));
}

const withCharacters = (table) =>
  table.map(([code, ...rest]) => [String.fromCharCode(code), ...rest]);
const all = (query) => query;

describe.each(
  ENGINES.flatMap((engine) => [undefined, 7, 1400, 65_536].map((size) => [engine, size])),
)("on %s, in chunks of %s", (engine, chunkSize) => {
  /** The answers of one call, or of each chunk and the end. */
  function answersOf(type, bytes, options, ask) {
    if (!chunkSize) return [ask(queryMessages(type, bytes, { ...options, engine }))];
    const running = ask(prepareQuery(type, { ...options, engine }));
    const answers = [];
    for (let at = 0; at < bytes.length; at += chunkSize)
      answers.push(running.push(bytes.subarray(at, at + chunkSize)));
    return [...answers, running.end()];
  }

  const readerOf = (type, bytes, options) => ({
    table: (summary, choose = all) =>
      tableOf(
        type,
        answersOf(type, bytes, options, (query) => choose(query).summarize(summary)).at(-1),
        summary,
      ),
    hash: (conditions) =>
      createHash("sha256")
        .update(
          Buffer.concat(
            answersOf(type, bytes, options, (query) => query.where(conditions).toBytes()),
          ),
        )
        .digest("hex"),
  });

  /** The lengths in the file are zero. With `hasLengths` they are filled in, as in the exchange's own files. */
  test.each([false, true])("ITCH (with lengths: %s)", (hasLengths) => {
    const { sizes, counts, tradesByStockAndHour, sharesOfExecutionsAndTrades, withoutAdds } =
      ANSWERS.itch;
    const bytes = file("itch.bin");
    for (let at = 0; hasLengths && at < bytes.length; at += 2 + bytes.readUInt16BE(at)) {
      bytes.writeUInt16BE(sizes[String.fromCharCode(bytes[at + 2])] - 2, at);
    }
    const Itch = typeOfFormat("ITCH 5.0", {
      names: Object.fromEntries(Object.keys(sizes).map((name) => [name, name.charCodeAt(0)])),
      fields: { time: { type: "u64", wire: "u48", fieldOffset: 7 } },
      cases: {
        E: { shares: { type: "u32", fieldOffset: 21 } },
        P: {
          shares: { type: "u32", fieldOffset: 22 },
          stock: { type: "text", fieldOffset: 26, byteLength: 8 },
        },
      },
      ...(hasLengths ? {} : { size: { byTag: sizes } }),
    });
    const { table, hash } = readerOf(Itch, bytes);
    expect(withCharacters(table({ by: "kind" }))).toEqual(counts);
    expect(
      table({ by: ["stock", "time"], every: { time: 3600e9 }, of: "shares" }, (query) =>
        query.only("P"),
      ),
    ).toEqual(tradesByStockAndHour);
    expect(
      withCharacters(table({ by: "kind", of: "shares" }, (query) => query.only("E", "P"))),
    ).toEqual(sharesOfExecutionsAndTrades);
    if (hasLengths) return;
    expect(hash({ kind: { not: "A" } })).toBe(withoutAdds);
    expect(() => readerOf(typeOfFormat("ITCH 5.0"), bytes).table({})).toThrow("has a size of 2");
  });

  test("a log of MAVLink 1, whole and with a flipped bit", () => {
    const Log = typeOfFormat("MAVLink 1 in a `.tlog`", {
      names: MAVLINK_IDS,
      fields: { time: { type: "u64", endian: "big" } },
      cases: { Position: { height: { type: "i32", fieldOffset: 30 } } },
    });
    const [bytes, junk] = [file("vtol.tlog"), []];
    const { table } = readerOf(Log, bytes, { onJunk: (...stretch) => junk.push(stretch) });
    const positions = (query) => query.only("Position");
    expect(table({ by: "kind" })).toEqual(ANSWERS.vtol.counts);
    expect(table({ by: "time", every: { time: 1e7 }, of: "height" }, positions)).toEqual(
      ANSWERS.vtol.heightByTenSeconds,
    );
    expect(junk).toEqual([]);

    let at = 0;
    while (bytes[at + 13] !== MAVLINK_IDS.Position) at += bytes[at + 9] + 16;
    bytes[at + 33] ^= 0x40;
    expect(table({ of: "height" }, positions)[0].slice(0, 3)).toEqual([806, -2679, 63350]);
    expect(junk).toEqual([[at, 44]]);
  });

  test("the frames of that log, as they came over the link", () => {
    const [log, frames] = [file("vtol.tlog"), []];
    for (let at = 0; at < log.length; at += log[at + 9] + 16)
      frames.push(log.subarray(at + 8, at + log[at + 9] + 16));
    const Frame = typeOfFormat("MAVLink 1", { names: MAVLINK_IDS });
    const { table } = readerOf(Frame, Buffer.concat(frames));
    expect(table({ by: "kind" })).toEqual(ANSWERS.vtol.counts);
  });

  test.each([
    ["mavlink2.bin", ANSWERS.mavlink2],
    ["mavlink2-cut.bin", ANSWERS.mavlink2Cut],
  ])("%s", (name, { counts, heading, throttle, wholeBytes }) => {
    const bytes = file(name);
    const Hud = {
      heading: { type: "i16", fieldOffset: 26 },
      throttle: { type: "u16", fieldOffset: 28 },
    };
    const Frame = typeOfFormat("MAVLink 2", { names: MAVLINK_IDS, cases: { Hud } });
    const junk = [];
    const { table } = readerOf(Frame, bytes, { onJunk: (...stretch) => junk.push(stretch) });
    expect(table({ by: "kind" })).toEqual(counts);
    expect(junk).toEqual(
      wholeBytes < bytes.length ? [[wholeBytes, bytes.length - wholeBytes]] : [],
    );
    const ofHud = (of) => table({ of }, (query) => query.only("Hud"))[0];
    expect([ofHud("heading"), ofHud("throttle")]).toEqual([heading, throttle]);
    const strictly = () => readerOf(Frame, bytes).table({ by: "kind" });
    if (wholeBytes < bytes.length) expect(thrown(strictly).byteOffset).toBe(wholeBytes);
    else expect(strictly()).toEqual(counts);
  });

  test("pcap", () => {
    const bytes = file("packets.pcap");
    const Packet = packetType(bytes);
    const { table } = readerOf(Packet, bytes, { byteOffset: 24 });
    expect(table({ by: "kind", of: "length" })).toEqual(ANSWERS.pcap.bytesByEtherType);
    const WithProtocol = messageType(Packet.fields, {
      size: { wire: "u32", fieldOffset: 8, plus: 16 },
      tag: "kind",
      cases: { IPv4: { protocol: { type: "u8", fieldOffset: 39 } } },
    });
    expect(
      readerOf(WithProtocol, bytes, { byteOffset: 24 }).table({ by: "protocol" }, (query) =>
        query.only("IPv4"),
      ),
    ).toEqual(ANSWERS.pcap.ipv4ByProtocol);
    // These are tshark's. Twenty packets have a second tag, and the others the length of IEEE 802.3.
    expect(table({ by: "inner" }, (query) => query.only("Vlan"))).toEqual(
      expect.arrayContaining([
        ["Vlan", 20],
        [355, 2],
        [357, 2],
      ]),
    );
  });

  test("pcapng", () => {
    const { blocksByType, packetsByInterface, linkTypes } = WHOLE["packets.pcapng"];
    const Block = typeOfFormat("pcapng", {
      names: { Interface: 1, Packet: 6 },
      cases: {
        Interface: { link: { type: "u16", fieldOffset: 8 } },
        Packet: { from: { type: "u32", fieldOffset: 8 } },
      },
    });
    const { table } = readerOf(Block, file("packets.pcapng"));
    expect(Object.fromEntries(table({ by: "kind" }))).toEqual(blocksByType);
    const of = (kind, by) => table({ by }, (query) => query.only(kind));
    expect(Object.fromEntries(of("Packet", "from"))).toEqual(packetsByInterface);
    expect(of("Interface", "link").map(([link]) => link)).toEqual(linkTypes);
  });

  test("DBN", () => {
    const bytes = unzipped("esh4.mbo.dbn");
    const { table } = readerOf(typeOfFormat("DBN"), bytes, {
      byteOffset: 8 + bytes.readUInt32LE(4),
    });
    const orders = JOBS.volume.reduce((sum, [, , count]) => sum + count, 0);
    expect(table({ by: "kind" })).toEqual([[0xa0, orders]]);
  });

  test("MPEG-TS", () => {
    const { table, hash } = readerOf(
      typeOfFormat("MPEG-TS", { names: { Audio: 257 } }),
      file("segment.mpegts"),
    );
    expect(table({ by: "kind" })).toEqual(ANSWERS.mpegts.counts);
    expect(hash({ kind: { not: "Audio" } })).toBe(ANSWERS.mpegts.withoutPid257);
  });

  test.each([
    ["ubx-mixed.bin", ANSWERS.ubxMixed],
    ["ubx-bad-checksum.bin", ANSWERS.ubxBadChecksum],
  ])("%s", (name, { counts, satellitesByFix, junk }) => {
    const Position = {
      fix: { type: "u8", fieldOffset: 26 },
      satellites: { type: "u8", fieldOffset: 29 },
    };
    const Ubx = typeOfFormat("UBX", { names: { Position: 0x0107 }, cases: { Position } });
    const found = [];
    const { table } = readerOf(Ubx, file(name), { onJunk: (...stretch) => found.push(stretch) });
    expect(table({ by: "kind" })).toEqual(counts);
    expect(found).toEqual(junk);
    expect(table({ by: "fix", of: "satellites" }, (query) => query.only("Position"))).toEqual(
      satellitesByFix,
    );
  });
});

/** `mavlink2.bin`, with a heartbeat of version 1 after each 50th frame. */
function withHeartbeats() {
  const [link, frames] = [file("mavlink2.bin"), []];
  for (let at = 0; at < link.length; at += link[at + 1] + 12)
    frames.push(link.subarray(at, at + link[at + 1] + 12));
  return Buffer.concat(
    frames.flatMap((frame, i) => (i % 50 < 49 ? [frame] : [frame, MAVLINK.heartbeatOne])),
  );
}

test.each([
  ["vtol.tlog", file("vtol.tlog"), ANSWERS.vtol, ["--tlog"]],
  ["mavlink2.bin", file("mavlink2.bin"), ANSWERS.mavlink2, []],
  ["mavlink2-cut.bin", file("mavlink2-cut.bin"), ANSWERS.mavlink2Cut, []],
  ["both versions", withHeartbeats(), { counts: [[0, 68], ...ANSWERS.mavlink2.counts] }, []],
])("the MAVLink recipe reads %s from a socket", async (_, bytes, answers, args) => {
  const { counts, wholeBytes = bytes.length, heightByTenSeconds: heights } = answers;
  const { printed } = await talkTo("mavlink", bytes, ...args);
  const ids = { Heartbeat: 0, Status: 1, Gps: 24, Attitude: 30, Position: 33, Hud: 74 };
  const found = Array.from(
    printed.matchAll(/^ {2}(\w+)(?: \((\d+)\))? (\d+)$/gm),
    ([, known, id, count]) => [ids[known] ?? Number(id), Number(count)],
  );
  expect(found.sort(([a], [b]) => a - b)).toEqual(counts);
  expect(printed).toContain(`Junk: ${bytes.length - wholeBytes} of ${bytes.length} bytes`);
  if (!heights) return;
  const [lowest, highest] = [
    Math.min(...heights.map((row) => row[2])),
    Math.max(...heights.map((row) => row[3])),
  ];
  expect(printed).toContain(`Height from ${lowest / 1000} to ${highest / 1000} m`);
});

test.each([
  ["flight.ulg", messageType({}, { size: { wire: "u16", plus: 3 } }), 0],
  ["packets.pcapng", packetType(file("packets.pcap")), 24],
  ["packets.pcap", typeOfFormat("pcapng"), 0],
  ["vtol.tlog", typeOfFormat("MAVLink 1", { names: MAVLINK_IDS }), 0],
  ["segment.mpegts", typeOfFormat("MPEG-TS", { size: 192 }), 0],
])(
  "%s, read in the wrong way, says first that the format may be wrong",
  (name, type, byteOffset) => {
    expect(() => queryMessages(type, file(name), { byteOffset }).count()).toThrow(
      /^The format or the byteOffset may be wrong\. /,
    );
  },
);

test("the header of pcap refuses pcapng", () => {
  expect(() => packetType(file("packets.pcapng"))).toThrow("pcap's magic has no variant");
});
