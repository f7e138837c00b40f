// One frame to an object, and back. The traffic is a game's: mostly moves, with some chat and lists of players.

import { seeded, viewOf } from "../data.js";
import { type Answer, type Job, type Library, side } from "../job.js";
import { chunkOf, joined } from "./chunks.js";

export const TEAMS = ["Red", "Blue", "Green"] as const;
export const KINDS = ["Ready", "Move", "Chat", "State"] as const;

export interface Point {
  x: number;
  y: number;
}

export interface Player {
  id: number;
  pos: Point;
  team: (typeof TEAMS)[number];
  name: string;
}

export type Message =
  | { kind: "Ready"; ok: boolean }
  | { kind: "Move"; id: number; pos: Point; speed: Point }
  | { kind: "Chat"; text: string; replyTo: number | undefined }
  | { kind: "State"; tick: number; players: Player[] };

const WORDS = ["ready", "wait", "über", "behind you", "ok", "well played", "👍", "go left"];
const NAMES = ["Night Owl", "Zoë", "sniper_77", "Kit", "the_last_one", "R2"];

export function traffic(length: number): Message[] {
  const random = seeded();
  const pick = <T>(items: readonly T[]): T => items[random(items.length)];
  const point = (): Point => ({ x: random(4096) / 4, y: random(4096) / 4 });
  const player = (): Player => ({
    id: random(999),
    pos: point(),
    team: pick(TEAMS),
    name: pick(NAMES),
  });
  return Array.from({ length }, (): Message => {
    const twentieth = random(20);
    if (twentieth < 12) return { kind: "Move", id: random(999), pos: point(), speed: point() };
    if (twentieth < 15) return { kind: "Ready", ok: random(2) === 1 };
    if (twentieth >= 18)
      return {
        kind: "State",
        tick: random(1e6),
        players: Array.from({ length: 2 + random(10) }, player),
      };
    const text = Array.from({ length: 1 + random(5) }, () => pick(WORDS)).join(" ");
    return { kind: "Chat", text, replyTo: random(2) === 1 ? random(1e6) : undefined };
  });
}

export interface Codec<Value, Frame> {
  decode(frame: Frame): Value;
  encode(value: Value): Frame;
}

export function gameType({
  openEnum,
  closedEnum,
  recordType,
  messageType,
}: Library): Codec<Message, Uint8Array> {
  const Point = recordType({ x: "f32", y: "f32" });
  const text = { type: "text", byteLength: { wire: "u16" } } as const;
  const Player = recordType({ id: "u16", pos: Point, team: closedEnum(TEAMS), name: text });
  const cases = {
    Ready: { ok: "bool" },
    Move: { id: "u16", pos: Point, speed: Point },
    Chat: { text, replyTo: { type: "u32", optional: true } },
    State: { tick: "u32", players: { type: Player, count: { wire: "u8" } } },
  } as const;
  // No message here has a kind with no name.
  return messageType({ kind: openEnum(KINDS) }, { tag: "kind", cases }) as Codec<
    Message,
    Uint8Array
  >;
}

function refuse(): never {
  throw new RangeError("A bad message");
}

/** Both loops check the bounds. The tuned one makes no DataView, and does short ASCII itself. */
function loopReader(isTuned: boolean): (frame: Uint8Array) => Message {
  const decoder = new TextDecoder("utf-8", { fatal: true });
  const bits = new Int32Array(1);
  const float = new Float32Array(bits.buffer);
  let [bytes, view, end]: [Uint8Array, DataView | undefined, number] = [
    new Uint8Array(),
    undefined,
    0,
  ];
  const next = (size: number): number => {
    end += size;
    return end > bytes.length ? refuse() : end - size;
  };
  const half = (at: number): number => bytes[at] | (bytes[at + 1] << 8);
  const word = (at: number): number => half(at) | (half(at + 2) << 16);
  const u8 = (): number => bytes[next(1)];
  const u16 = (): number => (view ? view.getUint16(next(2), true) : half(next(2)));
  const u32 = (): number => (view ? view.getUint32(next(4), true) : word(next(4)) >>> 0);
  const f32 = (): number => {
    if (view) return view.getFloat32(next(4), true);
    bits[0] = word(next(4));
    return float[0];
  };
  const point = (): Point => ({ x: f32(), y: f32() });
  const text = (): string => {
    const start = next(u16());
    let [ascii, at] = ["", start];
    while (isTuned && end - start <= 16 && at < end && bytes[at] < 128)
      ascii += String.fromCharCode(bytes[at++]);
    return at === end ? ascii : decoder.decode(bytes.subarray(start, end));
  };
  return (frame) => {
    bytes = frame;
    view = isTuned ? undefined : viewOf(frame);
    end = 0;
    const kind = u8();
    if (kind === 1) return { kind: "Move", id: u16(), pos: point(), speed: point() };
    if (kind === 0) return { kind: "Ready", ok: u8() === 1 };
    if (kind === 2) return { kind: "Chat", text: text(), replyTo: u8() ? u32() : undefined };
    const state = { kind: "State" as const, tick: u32(), players: [] as Player[] };
    for (let left = u8(); left > 0; left--)
      state.players.push({ id: u16(), pos: point(), team: TEAMS[u8()] ?? refuse(), name: text() });
    return state;
  };
}

/** Both loops check the ranges of integers. The tuned one does ASCII itself. */
function loopWriter(isTuned: boolean): (message: Message) => Uint8Array {
  const encoder = new TextEncoder();
  const bytes = new Uint8Array(65_536);
  const view = viewOf(bytes);
  let end = 0;
  const next = (size: number): number => {
    end += size;
    return end - size;
  };
  const u8 = (n: number): void => view.setUint8(next(1), (n & 0xff) === n ? n : refuse());
  const u16 = (n: number): void => view.setUint16(next(2), (n & 0xffff) === n ? n : refuse(), true);
  const u32 = (n: number): void => view.setUint32(next(4), n >>> 0 === n ? n : refuse(), true);
  const point = ({ x, y }: Point): void => {
    view.setFloat32(next(4), x, true);
    view.setFloat32(next(4), y, true);
  };
  const text = (string: string): void => {
    let size = 0;
    while (isTuned && size < string.length && string.charCodeAt(size) < 128)
      bytes[end + 2 + size] = string.charCodeAt(size++);
    if (size < string.length) size = encoder.encodeInto(string, bytes.subarray(end + 2)).written;
    u16(size);
    end += size;
  };
  const player = ({ id, pos, team, name }: Player): void => {
    u16(id);
    point(pos);
    u8(TEAMS.indexOf(team));
    text(name);
  };
  return (message) => {
    end = 0;
    if (message.kind === "Move") {
      u8(1);
      u16(message.id);
      point(message.pos);
      point(message.speed);
    } else if (message.kind === "Ready") {
      u8(0);
      u8(Number(message.ok));
    } else if (message.kind === "Chat") {
      u8(2);
      text(message.text);
      u8(Number(message.replyTo !== undefined));
      if (message.replyTo !== undefined) u32(message.replyTo);
    } else {
      u8(3);
      u32(message.tick);
      u8(message.players.length);
      for (const each of message.players) player(each);
    }
    return bytes.slice(0, end);
  };
}

/** Converts one item at a time, and keeps only the last few hundred, as a server does. */
export function oneByOne<A, B>(
  items: readonly A[],
  convert: (item: A) => B,
): (count: number) => B[] {
  return (count) => {
    const last = new Array<B>(Math.min(count, 256));
    for (let i = 0; i < count; i++) last[i & 255] = convert(items[i]);
    return last;
  };
}

/** Each frame as a socket gives it. */
export function framesOf(messages: readonly Message[]): Uint8Array[] {
  const frames = messages.map(loopWriter(false));
  const { buffer } = joined(frames);
  let end = 0;
  return frames.map(({ length }) => {
    end += length;
    return chunkOf(buffer, end - length, length);
  });
}

export const textAnswer = (value: unknown): Answer =>
  new TextEncoder().encode(JSON.stringify(value));

const reading: Job["prepare"] = (library, length) => {
  const frames = framesOf(traffic(length));
  const ours = oneByOne(frames, gameType(library).decode);
  return {
    inputs: [joined(frames)],
    ordinary: side(oneByOne(frames, loopReader(false)), textAnswer),
    tuned: [side(oneByOne(frames, loopReader(true)), textAnswer)],
    ours: () => side(() => ours(length), textAnswer),
  };
};

const writing: Job["prepare"] = (library, length) => {
  const messages = traffic(length);
  const ours = oneByOne(messages, gameType(library).encode);
  return {
    inputs: [joined(framesOf(messages))],
    ordinary: side(oneByOne(messages, loopWriter(false)), joined),
    tuned: [side(oneByOne(messages, loopWriter(true)), joined)],
    ours: () => side(() => ours(length), joined),
  };
};

export const GAME_LENGTH = 20_000;

export const GAME: Readonly<Record<string, Job>> = {
  read: {
    label: "Game: a frame to an object",
    data: "20,000 of four kinds, with nested records, texts and lists",
    length: GAME_LENGTH,
    floor: 0.35,
    prepare: reading,
  },
  write: {
    label: "Game: an object to a frame",
    data: "The same",
    length: GAME_LENGTH,
    floor: 0.55,
    prepare: writing,
  },
};
