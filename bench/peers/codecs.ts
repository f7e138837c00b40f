// The game's messages in the tools that people would pick instead. Each has the form of object that suits it
// best, and converting to and from that is not timed.

import { Parser } from "binary-parser";
import * as P from "micro-packed";
import * as r from "restructure";
import * as bin from "typed-binary";
import { type Library, requireSame } from "../job.js";
import {
  framesOf,
  GAME_LENGTH,
  gameType,
  KINDS,
  type Message,
  oneByOne,
  TEAMS,
  traffic,
} from "../jobs/game.js";
import { takeTurns } from "../measure.js";

type Own = Record<string, unknown>;

interface Rival {
  decode(frame: never): unknown;
  /** Undefined if it cannot write. */
  encode?(value: never): unknown;
  /** A message in its own form. What it decodes must have all that this has. */
  own(message: Message): unknown;
  /** Whether its frames are other than ours. */
  readonly hasOwnFrames?: boolean;
}

const indexOf = ({ kind }: Message): number => KINDS.indexOf(kind);
const fieldsOf = ({ kind: _, ...fields }: Message): Own => fields;

/** For a tool with no type for an optional value. */
function flagged(message: Message): Own {
  if (message.kind !== "Chat") return fieldsOf(message);
  return { ...fieldsOf(message), hasReply: Number(message.replyTo !== undefined) };
}

function binaryParser(): Rival {
  const point = { type: new Parser().floatle("x").floatle("y") };
  const withText = (parser: Parser, name: string): Parser =>
    parser.uint16le("length").string(name, { length: "length" });
  const team = { formatter: (index: number) => TEAMS[index] };
  const player = withText(
    new Parser().uint16le("id").nest("pos", point).uint8("team", team),
    "name",
  );
  const reply = {
    tag: "hasReply",
    choices: { 0: new Parser(), 1: new Parser().uint32le("replyTo") },
  };
  const choices = {
    0: new Parser().uint8("ok", { formatter: Boolean }),
    1: new Parser().uint16le("id").nest("pos", point).nest("speed", point),
    2: withText(new Parser(), "text").uint8("hasReply").choice(reply),
    3: new Parser()
      .uint32le("tick")
      .uint8("count")
      .array("players", { type: player, length: "count" }),
  };
  const parser = new Parser().uint8("kind").choice({ tag: "kind", choices });
  return {
    decode: (frame) => parser.parse(frame),
    own: (message) => ({ kind: indexOf(message), ...flagged(message) }),
  };
}

function restructure(): Rival {
  const point = new r.Struct({ x: r.floatle, y: r.floatle });
  const text = new r.String(r.uint16le, "utf8");
  const player = new r.Struct({
    id: r.uint16le,
    pos: point,
    team: new r.Enum(r.uint8, TEAMS),
    name: text,
  });
  const replyTo = new r.Optional(r.uint32le, (parent) => ((parent.val ?? parent) as Own).hasReply);
  const type = new r.VersionedStruct(r.uint8, {
    0: { ok: new r.Boolean(r.uint8) },
    1: { id: r.uint16le, pos: point, speed: point },
    2: { text, hasReply: r.uint8, replyTo },
    3: { tick: r.uint32le, players: new r.Array(player, r.uint8) },
  });
  return {
    decode: (frame) => type.fromBuffer(frame),
    encode: (value) => type.toBuffer(value),
    own: (message) => ({ version: indexOf(message), ...flagged(message) }),
  };
}

/** Its texts end at a zero, and its counts have 32 bits. It has no names for integers. */
function typedBinary(): Rival {
  const point = bin.object({ x: bin.f32, y: bin.f32 });
  const player = bin.object({ id: bin.u16, pos: point, team: bin.u8, name: bin.string });
  const schema = bin.genericEnum(
    {},
    {
      0: bin.object({ ok: bin.bool }),
      1: bin.object({ id: bin.u16, pos: point, speed: point }),
      2: bin.object({ text: bin.string, replyTo: bin.optional(bin.u32) }),
      3: bin.object({ tick: bin.u32, players: bin.dynamicArrayOf(player) }),
    },
  );
  // One writer for all saves it the measuring, and an encoder for each message.
  const bytes = new Uint8Array(65_536);
  const writer = new bin.BufferWriter(bytes.buffer);
  return {
    hasOwnFrames: true,
    decode: (frame) => schema.read(new bin.BufferReader(frame)),
    encode(value) {
      writer.seekTo(0);
      schema.write(writer, value);
      return bytes.slice(0, writer.currentByteOffset);
    },
    own(message) {
      const own = { type: indexOf(message), ...fieldsOf(message) };
      if (message.kind !== "State") return own;
      return {
        ...own,
        players: message.players.map((each) => ({ ...each, team: TEAMS.indexOf(each.team) })),
      };
    },
  };
}

function microPacked(): Rival {
  const point = P.struct({ x: P.F32LE, y: P.F32LE });
  const text = P.string(P.U16LE);
  const player = P.struct({
    id: P.U16LE,
    pos: point,
    team: P.map(P.U8, { Red: 0, Blue: 1, Green: 2 }),
    name: text,
  });
  const { decode, encode } = P.mappedTag(P.U8, {
    Ready: [0, P.struct({ ok: P.bool })],
    Move: [1, P.struct({ id: P.U16LE, pos: point, speed: point })],
    Chat: [2, P.struct({ text, replyTo: P.optional(P.bool, P.U32LE) })],
    State: [3, P.struct({ tick: P.U32LE, players: P.array(P.U8, player) })],
  });
  return { decode, encode, own: (message) => ({ TAG: message.kind, data: fieldsOf(message) }) };
}

/** Its frames are strings, and are not turned into bytes. */
function json(): Rival {
  return {
    hasOwnFrames: true,
    decode: (text) => JSON.parse(text),
    encode: (value) => JSON.stringify(value),
    own: (message) => message,
  };
}

const RIVALS: Readonly<Record<string, () => Rival>> = {
  "binary-parser": binaryParser,
  restructure,
  "typed-binary": typedBinary,
  "micro-packed": microPacked,
  JSON: json,
};

function requireAll(found: unknown, wanted: unknown): void {
  if (typeof wanted === "object" && wanted !== null)
    for (const [key, part] of Object.entries(wanted)) requireAll((found as Own)[key], part);
  else if (found !== wanted) throw new Error(`Expected ${wanted}, got ${found}`);
}

/** Our speed against the tool's, to read and then to write. */
export async function compareCodec(
  library: Library,
  tool: string,
  isCheck: boolean,
): Promise<number[]> {
  const [ours, rival] = [gameType(library), RIVALS[tool]()];
  const messages = traffic(GAME_LENGTH);
  const [frames, values] = [framesOf(messages), messages.map(rival.own) as never[]];
  const written = rival.encode ? values.map(rival.encode) : frames;
  const theirFrames = (rival.hasOwnFrames ? written : frames) as never[];
  requireAll(
    theirFrames.map((frame) => rival.decode(frame)),
    values,
  );
  for (const [i, frame] of theirFrames.entries())
    if (!rival.hasOwnFrames) requireSame(written[i] as Uint8Array, frame);
  if (isCheck) return [];
  const pairs = [[oneByOne(frames, ours.decode), oneByOne(theirFrames, rival.decode)]] as ((
    count: number,
  ) => unknown)[][];
  if (rival.encode) pairs.push([oneByOne(messages, ours.encode), oneByOne(values, rival.encode)]);
  const speeds: number[] = [];
  for (const pair of pairs) {
    const [mine, theirs] = pair.map((run) => () => run(GAME_LENGTH));
    speeds.push((await takeTurns([mine, theirs], 2000)).ratio(theirs, mine));
  }
  return speeds;
}
