// A server and a client speak a tagged protocol over a WebSocket on loopback. The server is the older.
// It edits the messages that it knows, and passes on a kind that it does not know.

import { on, once } from "node:events";
import type { AddressInfo } from "node:net";
import { messageType, openEnum, recordType } from "enumwire";
import { WebSocket, WebSocketServer } from "ws";

const Kind = openEnum(["Chat", "Leave"], { name: "Kind" });
const Chat = recordType({ text: { type: "text", byteLength: { wire: "u16" } } });
// A WebSocket keeps messages apart, so they need no size.
const Older = messageType({ kind: Kind }, { tag: "kind", cases: { Chat } });
const Newer = messageType(
  { kind: Kind.extend(["Move"]) },
  { tag: "kind", cases: { Chat, Move: { x: "f32", y: "f32" } } },
);

/** A message of an unknown kind is read with its bytes, and `encode` writes those. */
function relay(bytes: Uint8Array): Uint8Array {
  const message = Older.decode(bytes);
  console.log("The server got", Kind.format(message.kind));
  return Older.encode(
    message.kind === "Chat" ? { ...message, text: message.text.trim() } : message,
  );
}

const server = new WebSocketServer({ host: "127.0.0.1", port: 0, maxPayload: 2 ** 17 });
server.on("connection", (socket) => {
  socket.on("error", (error) => console.error(`A client failed: ${error.message}`));
  socket.on("message", (data: Buffer, isBinary) => {
    try {
      if (!isBinary) throw new TypeError("Expected bytes, got text");
      const bytes = relay(data);
      for (const each of server.clients) each.send(bytes);
    } catch (error) {
      // One bad client must not end the server.
      console.error(`A client is closed: ${(error as Error).message}`);
      socket.close(1007);
    }
  });
});
await once(server, "listening");

const client = new WebSocket(`ws://127.0.0.1:${(server.address() as AddressInfo).port}`);
await once(client, "open");
client.send(Newer.encode({ kind: "Chat", text: "  Follow me " }));
client.send(Newer.encode({ kind: "Move", x: 1.5, y: -2 }));
client.send(Newer.encode({ kind: "Leave" }));

const heard: string[] = [];
for await (const [data] of on(client, "message", { close: ["close"] })) {
  const message = Newer.decode(data);
  if (message.kind === "Chat") heard.push(JSON.stringify(message.text));
  if (message.kind === "Move") heard.push(`a move to ${message.x}, ${message.y}`);
  if (message.kind === "Leave") client.close();
}
server.close();
console.log("The client got", heard.join(" and "));
