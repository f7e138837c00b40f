// Both ways against implementations that share nothing with this one.

import * as borsh from "borsh";
import { closedEnum, messageType, openEnum, prepareQuery, recordType } from "enumwire";
import mqtt from "mqtt-packet";
import { describe, expect, test } from "vitest";

describe("borsh", () => {
  const point = { struct: { x: "f32", y: "i64" } };
  const variants = {
    Quit: {},
    Move: { to: point, isFast: "bool" },
    Say: { text: "string", replyTo: { option: "u64" } },
    Path: {
      points: { array: { type: point } },
      key: { array: { type: "u8", len: 4 } },
      names: { array: { type: "string" } },
    },
  };
  const action = {
    enum: Object.entries(variants).map(([name, struct]) => ({ struct: { [name]: { struct } } })),
  };
  const schema = { struct: { actions: { array: { type: action } }, last: { option: action } } };

  const length = { wire: "u32" };
  const Point = recordType({ x: "f32", y: "i64" });
  const Action = messageType(
    { kind: closedEnum(Object.keys(variants)) },
    {
      tag: "kind",
      cases: {
        Move: { to: Point, isFast: "bool" },
        Say: {
          text: { type: "text", byteLength: length },
          replyTo: { type: "u64", optional: true },
        },
        Path: {
          points: { type: Point, count: length },
          key: { type: "u8", count: 4 },
          names: { type: "text", byteLength: length, count: length },
        },
      },
    },
  );
  const Turn = recordType({
    actions: { type: Action, count: length },
    last: { type: Action, optional: true },
  });

  const actions = [
    { kind: "Quit" },
    { kind: "Move", to: { x: 1.5, y: -(2n ** 63n) }, isFast: true },
    { kind: "Say", text: "héllo 🎮", replyTo: 2n ** 64n - 1n },
    { kind: "Say", text: "", replyTo: undefined },
    {
      kind: "Path",
      points: [
        { x: 0, y: 1n },
        { x: -2, y: 3n },
      ],
      key: [1, 2, 3, 255],
      names: ["a", "", "ü"],
    },
  ];
  const forBorsh = ({ kind, ...fields }) => ({
    [kind]: kind === "Say" ? { ...fields, replyTo: fields.replyTo ?? null } : fields,
  });

  test.each(actions)("a Rust enum's $kind", (value) => {
    expect(Action.decode(borsh.serialize(action, forBorsh(value)))).toStrictEqual(value);
    expect(borsh.deserialize(action, Action.encode(value))).toEqual(forBorsh(value));
  });

  test("a struct with a list and an option of them", () => {
    const theirs = borsh.serialize(schema, {
      actions: actions.map(forBorsh),
      last: forBorsh(actions[1]),
    });
    expect(Turn.encode({ actions, last: actions[1] })).toEqual(theirs);
    expect(Turn.decode(theirs)).toStrictEqual({ actions, last: actions[1] });
  });
});

describe("MQTT 3.1.1", () => {
  const string = { type: "text", byteLength: { wire: "u16" } };
  const ConnectFlags = recordType({
    clean: { type: "bool", bitOffset: 1 },
    hasPassword: { type: "bool", bitOffset: 6 },
    hasUsername: { type: "bool", bitOffset: 7 },
  });
  const Packet = messageType(
    {
      cmd: {
        type: openEnum({ connect: 1, publish: 3, puback: 4, subscribe: 8, pingreq: 12 }),
        bitOffset: 4,
      },
      qos: { type: "u8", bitOffset: 1, bitWidth: 2 },
      retain: { type: "bool", bitOffset: 0 },
    },
    {
      endian: "big",
      size: { encoding: "varint", fieldOffset: 1 },
      tag: "cmd",
      cases: {
        connect: {
          protocolId: string,
          protocolVersion: "u8",
          flags: ConnectFlags,
          keepalive: "u16",
          clientId: string,
          username: { ...string, optional: ({ flags }) => flags.hasUsername },
          password: {
            type: "bytes",
            byteLength: { wire: "u16" },
            optional: ({ flags }) => flags.hasPassword,
          },
        },
        publish: {
          topic: string,
          messageId: { type: "u16", optional: ({ qos }) => qos > 0 },
          payload: { type: "bytes", byteLength: "rest" },
        },
        puback: { messageId: "u16" },
        subscribe: {
          messageId: "u16",
          subscriptions: { type: recordType({ topic: string, qos: "u8" }), count: "rest" },
        },
      },
    },
  );
  const plain = { qos: 0, retain: false };
  const connect = {
    cmd: "connect",
    protocolId: "MQTT",
    protocolVersion: 4,
    keepalive: 60,
    clientId: "sensor-7",
    username: "ü",
  };
  const packets = [
    { ...plain, ...connect, flags: { clean: true, hasPassword: false, hasUsername: true } },
    ...[0, 120, 121, 122, 123, 20_000].map((size) => ({
      ...plain,
      cmd: "publish",
      topic: "a/b",
      payload: new Uint8Array(size).fill(7),
    })),
    {
      cmd: "publish",
      qos: 1,
      retain: true,
      topic: "°C",
      messageId: 513,
      payload: Uint8Array.of(21),
    },
    { ...plain, cmd: "puback", messageId: 513 },
    {
      ...plain,
      cmd: "subscribe",
      qos: 1,
      messageId: 2,
      subscriptions: [
        { topic: "a/#", qos: 1 },
        { topic: "b", qos: 2 },
      ],
    },
    { ...plain, cmd: "pingreq" },
  ];
  const forThem = ({ flags, payload, ...fields }) => ({
    ...fields,
    ...(flags && { clean: flags.clean }),
    ...(payload && { payload: Buffer.from(payload) }),
  });

  test("mqtt-packet reads what is written", () => {
    const [parser, found] = [mqtt.parser(), []];
    parser
      .on("packet", (packet) => found.push(packet))
      .parse(Buffer.from(Packet.encodeAll(packets)));
    expect(found).toMatchObject(packets.map(forThem));
  });

  test("what mqtt-packet writes is read, a byte at a time, and is what would be written", () => {
    const theirs = Uint8Array.from(
      Buffer.concat(packets.map((packet) => mqtt.generate(forThem(packet)))),
    );
    const running = prepareQuery(Packet).toArray();
    expect([...theirs].flatMap((byte) => running.push(Uint8Array.of(byte)))).toMatchObject(packets);
    expect(Packet.encodeAll(packets)).toEqual(theirs);
  });

  test("a packet of an unknown kind is passed on", () => {
    const unsubscribe = Uint8Array.from(
      mqtt.generate({ cmd: "unsubscribe", messageId: 9, unsubscriptions: ["a"] }),
    );
    expect(Packet.encode(Packet.decode(unsubscribe))).toEqual(unsubscribe);
  });
});
