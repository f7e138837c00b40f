// Counts the messages in the reply of a PostgreSQL server, as it arrives. A type of message that the
// protocol does not have is an error. Give it some SQL to try your own.

import { PGlite, protocol } from "@electric-sql/pglite";
import { closedEnum, messageType, prepareQuery } from "enumwire";

/** What a server may send in version 3 of the protocol. */
const Type = closedEnum(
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
  { name: "Type", ascii: true },
);

/** A type code, then a big-endian length that counts itself. A row may be as large as 1 GiB. */
const Message = messageType(
  { type: Type },
  { size: { wire: "i32", fieldOffset: 1, endian: "big", plus: 1 }, maxSize: 2 ** 30 },
);

/** The reply in pieces, as a socket would give it. */
async function* askServer(sql: string): AsyncGenerator<Uint8Array> {
  const server = await PGlite.create();
  const reply = (await server.execProtocolRaw(protocol.serialize.query(sql))).slice();
  await server.close();
  for (let at = 0; at < reply.length; at += 4096) yield reply.subarray(at, at + 4096);
}

const [sql = "SELECT repeat('x', n) FROM generate_series(1, 1000) n"] = process.argv.slice(2);
const running = prepareQuery(Message).summarize({ by: "type" });
for await (const chunk of askServer(sql)) running.push(chunk);
for (const { type, count } of running.end()) console.log(type, count);
