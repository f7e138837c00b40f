// The frames of MAVLink 1 and 2, for mavlink.ts. See https://mavlink.io/en/guide/serialization.html.

import { MalformedInputError, messageType, openEnum, recordType } from "enumwire";

export const Id = openEnum(
  { Heartbeat: 0, Status: 1, Gps: 24, Attitude: 30, Position: 33, Hud: 74, Radio: 109 },
  { repr: "u32", name: "Id" },
);
/** A checksum also covers one byte that is never sent, which stands for the message's definition. */
const extra = {
  Heartbeat: 50,
  Status: 124,
  Gps: 24,
  Attitude: 39,
  Position: 104,
  Hud: 20,
  Radio: 185,
};
const Heartbeat = recordType({
  type: { type: "u8", skip: 4 },
  autopilot: "u8",
  state: { type: "u8", skip: 1 },
  version: "u8",
});
/** In metres above the place of take-off. */
const Position = recordType({ height: { type: "i32", skip: 16, scale: 0.001 } });

const MAGICS = [0xfe, 0xfd];

/** The `trailer` is the checksum, and any signature. */
function defineVersion(name: string, number: 1 | 2, trailer: number) {
  const [skip, wire, header] = number === 1 ? ([2, "u8", 6] as const) : ([4, "u24", 10] as const);
  const Frame = messageType(
    { sequence: { type: "u8", skip }, system: "u8", component: "u8", id: { type: Id, wire } },
    {
      name,
      sync: { bytes: [MAGICS[number - 1]] },
      size: { wire: "u8", fieldOffset: 1, plus: header + trailer },
      checksum: { algorithm: "crc16-mcrf4xx", from: 1, extra },
      trailer,
      trimmed: number === 2,
      tag: "id",
      cases: { Heartbeat, Position },
    },
  );
  const idOf = (frame: Uint8Array) => Id.read(frame, skip + 3, { wire });
  return { Frame, idOf, overhead: header + trailer };
}

const ONE = defineVersion("MAVLink 1", 1, 2);
/** By a frame's flags. One with any other flag has to be discarded. */
const TWO = [defineVersion("MAVLink 2", 2, 2), defineVersion("MAVLink 2, signed", 2, 15)];
export const VERSIONS = [ONE, ...TWO];

export function versionOf([magic, , flags]: Uint8Array): typeof ONE | undefined {
  return [ONE, TWO[flags]][MAGICS.indexOf(magic)];
}

function isSound(frame: Uint8Array): boolean {
  try {
    return versionOf(frame)?.Frame.decode(frame) !== undefined;
  } catch (error) {
    if (error instanceof MalformedInputError) return false;
    throw error;
  }
}

/** Frames of any version, each after `start` other bytes. It keeps state, so it serves one stream. */
export function linkType(start: number) {
  let isInJunk = false;
  function read(bytes: Uint8Array, at: number): number | undefined {
    const rest = bytes.subarray(at + start);
    const version = versionOf(rest);
    isInJunk ||= !version;
    if (!version) return 0;
    const size = start + version.overhead + rest[1];
    if (!isInJunk || at + size > bytes.length || Id.isKnown(version.idOf(rest))) return size;
    // With no `extra`, noise passes a checksum once in 256 times. So the next frame must follow.
    if (size >= rest.length) return undefined;
    return MAGICS.includes(rest[size]) ? size : 0;
  }
  function isValid(message: Uint8Array): boolean {
    isInJunk = !isSound(message.subarray(start));
    return !isInJunk;
  }
  return messageType({}, { size: { headerBytes: start + 3, read }, isValid });
}

/** That of an active ground station. */
export function heartbeat(sequence: number): Uint8Array {
  const station = { system: 255, component: 190, type: 6, autopilot: 8, state: 4, version: 3 };
  return TWO[0].Frame.encode({ id: "Heartbeat", sequence: sequence % 256, ...station });
}

/** Ten seconds of a climb, in both versions, with some noise. */
export function* sampleFlight(): Generator<Uint8Array> {
  const drone = { id: "Position", system: 1, component: 1 } as const;
  for (let sequence = 1; sequence <= 10; sequence++) {
    yield VERSIONS[sequence % 2].Frame.encode({ ...drone, sequence, height: 1.5 * sequence });
    if (sequence % 5 === 0) yield Buffer.from("\xfd noise", "latin1");
  }
}
