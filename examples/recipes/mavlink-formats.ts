// The frames of MAVLink 1 and 2, for mavlink.ts. See https://mavlink.io/en/guide/serialization.html.

import { messageType, type NameOf, openEnum } from "enumwire";

export const Id = openEnum(
  { Heartbeat: 0, Status: 1, Gps: 24, Attitude: 30, Position: 33, Hud: 74, Radio: 109 },
  { repr: "u32", name: "Id" },
);

/** A checksum also covers one byte that is never sent, which stands for the message's definition. */
const CRC_EXTRA: Record<NameOf<typeof Id>, number> = {
  Heartbeat: 50,
  Status: 124,
  Gps: 24,
  Attitude: 39,
  Position: 104,
  Hud: 20,
  Radio: 185,
};

export interface Format {
  readonly name: string;
  readonly magic: number;
  /** The flags that change the frame. One with any others has to be discarded. */
  readonly flags: number | undefined;
  readonly id: { readonly at: number; readonly wire: "u8" | "u24" };
  /** The bytes before the payload, and after it: the checksum, and any signature. */
  readonly header: number;
  readonly trailer: number;
}

const VERSION_2 = { magic: 0xfd, id: { at: 7, wire: "u24" }, header: 10 } as const;

export const FORMATS: readonly Format[] = [
  {
    name: "MAVLink 1",
    magic: 0xfe,
    flags: undefined,
    id: { at: 5, wire: "u8" },
    header: 6,
    trailer: 2,
  },
  { ...VERSION_2, name: "MAVLink 2", flags: 0, trailer: 2 },
  { ...VERSION_2, name: "MAVLink 2, signed", flags: 1, trailer: 15 },
];

/** A frame may come after `start` other bytes, such as the time in a log. */
export function frameType(format: Format, start: number) {
  const { name, magic, id, header, trailer } = format;
  return messageType(
    { id: { type: Id, wire: id.wire, fieldOffset: start + id.at } },
    {
      name,
      sync: { bytes: [magic], fieldOffset: start },
      size: { wire: "u8", fieldOffset: start + 1, plus: start + header + trailer },
      isValid: (message) => isSound(format, message.subarray(start)),
      trailer,
      // Version 2 leaves out the zeros at the end of a payload.
      trimmed: magic === VERSION_2.magic,
      tag: "id",
      // In millimetres above the place of take-off.
      cases: { Position: { height: { type: "i32", fieldOffset: start + header + 16 } } },
    },
  );
}

/** CRC-16/MCRF4XX. */
const CRC_STEPS = Uint16Array.from({ length: 256 }, (_, crc) => {
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ 0x8408 : crc >> 1;
  return crc;
});

const addToCrc = (crc: number, byte: number): number => (crc >> 8) ^ CRC_STEPS[(crc ^ byte) & 255];

function isSound({ flags, id, trailer }: Format, frame: Uint8Array): boolean {
  if (flags !== undefined && frame[2] !== flags) return false;
  const end = frame.length - trailer;
  const crc = frame.subarray(1, end).reduce(addToCrc, 0xffff);
  const sent = frame[end] | (frame[end + 1] << 8);
  const name = Id.read(frame, id.at, { wire: id.wire });
  if (Id.isKnown(name)) return addToCrc(crc, CRC_EXTRA[name]) === sent;
  // Any extra byte may be that of an unknown message. Still, only one checksum in 256 fits any.
  return CRC_STEPS.includes(sent ^ (crc >> 8));
}

/** Ten seconds of a climb in MAVLink 2, with a message that we do not know, and some noise. */
export function sampleFlight(): Buffer {
  const frame = (id: number, extra: number, payload: Buffer): Buffer => {
    const body = Buffer.of(0xfd, payload.length, 0, 0, 0, 1, 1, id, 0, 0, ...payload);
    const crc = addToCrc(body.subarray(1).reduce(addToCrc, 0xffff), extra);
    return Buffer.of(...body, crc & 255, crc >> 8);
  };
  const seconds = Array.from({ length: 10 }, (_, second) => {
    const position = Buffer.alloc(18);
    position.writeUInt16LE(1500 * (second + 1), 16);
    return [
      frame(Id.values.Heartbeat, CRC_EXTRA.Heartbeat, Buffer.alloc(9, 3)),
      frame(Id.values.Position, CRC_EXTRA.Position, position),
      second % 5 === 0 ? Buffer.from("\xfd noise", "latin1") : frame(200, 7, Buffer.of(1)),
    ];
  });
  return Buffer.concat(seconds.flat());
}
