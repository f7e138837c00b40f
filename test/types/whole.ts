import {
  closedEnum,
  decodeRecords,
  encodeRecords,
  type InputOf,
  type MessageOf,
  type MessageType,
  messageType,
  openEnum,
  prepareQuery,
  queryMessages,
  queryRecords,
  type RecordOf,
  type RecordType,
  recordType,
  type SummaryOf,
  type Totals,
  type Unknown,
} from "enumwire";
import { typeOf } from "./same.js";

type Made<A extends { slice(): unknown }> = ReturnType<A["slice"]>;
type Bytes = Made<Uint8Array>;

const bytes = new Uint8Array(32);
const Team = closedEnum(["Red", "Blue"], { aliases: { Crimson: "Red" } });
const string = { type: "text", byteLength: { wire: "u16" } } as const;
export const Vec2 = recordType({ x: "f32", y: "f32" });
export const Player = recordType({ id: "u16", pos: Vec2, team: Team, name: string });
export const Game = messageType(
  { kind: openEnum(["Ready", "Chat", "State", "Move"]) },
  {
    tag: "kind",
    cases: {
      Ready: { ok: "bool" },
      Chat: { text: string, replyTo: { type: "u32", optional: true } },
      State: { tick: "u64", players: { type: Player, count: { wire: "u8" } } },
      Move: Vec2,
    },
  },
);

type OnePlayer = { id: number; pos: { x: number; y: number }; team: "Red" | "Blue"; name: string };
typeOf(Player.decode(bytes)).is<OnePlayer>();
typeOf(Player.decode(bytes)).is<RecordOf<typeof Player>>();
typeOf(Vec2.stride).is<number>();
// @ts-expect-error
Player.stride;
// @ts-expect-error
queryRecords(Player, bytes);

export function handle(message: MessageOf<typeof Game>): void {
  if (message.kind === "Ready") typeOf(message).is<{ kind: "Ready"; ok: boolean }>();
  else if (message.kind === "Chat") typeOf(message.replyTo).is<number | undefined>();
  else if (message.kind === "State") typeOf(message.players).is<OnePlayer[]>();
  else if (message.kind === "Move") typeOf(message).is<{ kind: "Move"; x: number; y: number }>();
  else typeOf(message).is<{ kind: Unknown; bytes: Bytes }>();
  // Whatever is read can be written.
  typeOf(Game.encode(message)).is<Bytes>();
}
const { decode, encodeAll } = Game;
handle(decode(bytes));
const player: InputOf<typeof Player> = { id: 1n, pos: { x: 0, y: 0 }, team: "Crimson", name: "" };
encodeAll([
  { kind: "Chat", text: "" },
  { kind: "State", tick: 1, players: [player] },
]);
// @ts-expect-error
Game.encode({ kind: "Ready" });
// @ts-expect-error
Game.encode({ kind: "Ready", ok: 1 });
// @ts-expect-error
Game.encode({ kind: "Move", x: 1n, y: 0 });

// Lengths, extensions, fields that share bits and those on a size may be left out.
export const Link = messageType(
  { size: "u8", kind: Team },
  {
    size: { wire: "u8" },
    checksum: { algorithm: "crc16-modbus", extra: { Red: 1, Blue: 2 } },
    tag: "kind",
    cases: {
      Red: {
        n: "u8",
        cells: { type: "u64", scale: 0.001, count: { field: "n" } },
        id: { type: "u16", optional: ({ n }: { n: number }) => n > 0 },
        note: { type: "text", byteLength: { wire: "i8", noData: -1 } },
        more: { type: "u8", extension: true },
      },
      Blue: recordType({
        word: { type: "u8", fieldOffset: 0 },
        top: { type: "bool", bitOffset: 7 },
      }),
    },
  },
);
Link.encodeAll([{ kind: "Red", cells: [0.5] }, { kind: "Blue", top: true }, Link.decode(bytes)]);
typeOf(queryMessages(Link, bytes).only("Red").toArray()[0]).is<{
  kind: "Red";
  size: number;
  n: number;
  cells: number[];
  id: number | undefined;
  note: string | undefined;
  more: number | undefined;
  bytes: Bytes;
}>();
const Trimmed = messageType({ n: { type: "u8", extension: true } }, { size: 1, trimmed: true });
typeOf(Trimmed.decode(bytes).n).is<number>();
export const Asked = recordType({
  n: "u8",
  m: { type: "u8", optional: (earlier) => earlier.n === 1 },
});
typeOf(Asked.decode(bytes)).is<{ n: number; m: number | undefined }>();

export const states = queryMessages(Game, bytes).only("State");
export const players = states
  .each("players")
  .where({ "players.team": "Red", "players.pos.x": { min: 0 }, tick: 1n });
typeOf(players.summarize({ by: "players.name", of: ["players.pos.y", "tick"] })).is<
  { "players.name": string; count: number; "players.pos.y": Totals; tick: Totals<bigint> }[]
>();
typeOf(players.toArray()).is<
  { kind: MessageOf<typeof Game>["kind"]; tick: bigint; players: OnePlayer }[]
>();
export const prepared = prepareQuery(Game).only("State").each("players");
typeOf(prepared.summarize({ by: "players.id" }).end()).is<
  SummaryOf<typeof prepared, "players.id">
>();
const chats = queryMessages(Game, bytes)
  .only("Chat")
  .where({ replyTo: { min: 1 } });
typeOf(chats.select("replyTo")).is<{ replyTo: (number | undefined)[] }>();
typeOf(chats.summarize({ by: "replyTo" })[0].replyTo).is<number | undefined>();
// @ts-expect-error
states.select("players.id");
// @ts-expect-error
states.each("tick");
// @ts-expect-error
players.where({ "players.team": "Green" });
// @ts-expect-error
players.summarize({ by: "players.pos" });

export const Reading = recordType(
  {
    ok: "bool",
    heat: { type: "i16", scale: 0.1 },
    pos: Vec2,
    q: { type: "u8", count: 4 },
    key: { type: "bytes", byteLength: 2 },
  },
  { pack: 8 },
);
const columns = decodeRecords(Reading, bytes, { into: { heat: new Float64Array(1) } });
typeOf(columns).is<{
  ok: boolean[];
  heat: Made<Float64Array>;
  pos: { x: number; y: number }[];
  q: number[][];
  key: Bytes[];
}>();
encodeRecords(Reading, columns);
const readings = queryRecords(Reading, bytes).where({ ok: true, "q.0": 1 });
typeOf(readings.select()).is<typeof columns>();
typeOf(readings.summarize({ by: ["ok", "heat"] })).is<
  { ok: boolean; heat: number; count: number }[]
>();
typeOf(readings.each("q").select("q").q).is<Bytes>();
// @ts-expect-error
readings.where({ ok: 1 });
// @ts-expect-error
readings.summarize({ of: "ok" });

export const Envelope = messageType({ body: { type: Game, byteLength: { wire: "u8" } } });
typeOf(Envelope.decode(bytes).body).is<MessageOf<typeof Game>>();
typeOf(queryMessages(Envelope, bytes).select("body.ok")).is<{
  "body.ok": (boolean | undefined)[];
}>();

export const anyRecord: RecordType = Reading;
export const anyMessages: MessageType[] = [Game, Link, Envelope];
export const tagged = <E extends typeof Team>(type: E) =>
  queryMessages(messageType({ kind: { type } }, { size: 1 }), bytes).count();
