// Messages of different lengths have no layout. So a framing loop collects their type codes, and
// one call validates those of a whole chunk. The messages are the reply of a PostgreSQL server.
// Give it some SQL to try your own.

import { PGlite, protocol } from "@electric-sql/pglite";
import { closedEnum, concatColumns, decode } from "enumwire";

/** What a server may send in version 3 of the protocol. */
const Message = closedEnum(
  {
    Authentication: "R",
    BackendKeyData: "K",
    NegotiateProtocolVersion: "v",
    ParameterStatus: "S",
    ParseComplete: "1",
    BindComplete: "2",
    CloseComplete: "3",
    ParameterDescription: "t",
    NoData: "n",
    Notice: "N",
    Notification: "A",
    RowDescription: "T",
    DataRow: "D",
    PortalSuspended: "s",
    CopyIn: "G",
    CopyOut: "H",
    CopyBoth: "W",
    CopyData: "d",
    CopyDone: "c",
    FunctionCall: "V",
    EmptyQuery: "I",
    CommandComplete: "C",
    Error: "E",
    ReadyForQuery: "Z",
  },
  { name: "Message", ascii: true },
);

/** A type code, then a big-endian length that counts itself. */
const HEADER_BYTES = 5;

/** The type codes of the whole messages in `bytes`, and where they end. */
function frame(bytes: Buffer): { codes: Uint8Array; end: number } {
  const codes = new Uint8Array(Math.floor(bytes.length / HEADER_BYTES));
  let [count, end] = [0, 0];
  while (end + HEADER_BYTES <= bytes.length) {
    const size = 1 + bytes.readInt32BE(end + 1);
    if (size < HEADER_BYTES) throw new Error(`A message claims a length of ${size - 1}`);
    if (end + size > bytes.length) break;
    codes[count++] = bytes[end];
    end += size;
  }
  return { codes: codes.subarray(0, count), end };
}

/** The reply in pieces, as a socket would give it. */
async function* askServer(sql: string): AsyncGenerator<Uint8Array> {
  const server = await PGlite.create();
  const reply = (await server.execProtocolRaw(protocol.serialize.query(sql))).slice();
  await server.close();
  for (let at = 0; at < reply.length; at += 4096) yield reply.subarray(at, at + 4096);
}

const [sql = "SELECT repeat('x', n) FROM generate_series(1, 1000) n"] = process.argv.slice(2);
const columns = [];
let rest = Buffer.alloc(0);
for await (const chunk of askServer(sql)) {
  const bytes = Buffer.concat([rest, chunk]);
  const { codes, end } = frame(bytes);
  columns.push(decode(Message, codes));
  rest = bytes.subarray(end);
}
if (rest.length > 0) throw new Error("The stream ends inside a message");
for (const [message, count] of concatColumns(columns).counts()) console.log(message, count);
