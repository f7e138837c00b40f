// The manual's ways to read a file, a socket and a WebSocket.

import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { beforeAll, expect, inject, onTestFinished, test } from "vitest";
import { WebSocket, WebSocketServer } from "ws";
import { blocksOf } from "../support/manual.js";
import { run, TOOLS, typeCheck } from "./tools.js";

const project = inject("project");
const [first, ...others] = blocksOf("docs/streams.md").map(({ code }) => code);
const [, file, socket, webSocket] = others;
const ORDERS = Uint8Array.of(84, 5, 65, 9, 70, 7, 84, 1);

function compile(name, blocks, version, lib) {
  writeFileSync(join(project, `${name}.ts`), [first, ...blocks].join("\n"));
  const typeRoots = [join(TOOLS, "node_modules/@types")];
  const options = { lib, typeRoots, types: [`node-${version}`], skipLibCheck: true };
  expect(typeCheck(project, [`${name}.ts`], options)).toBe("");
}

let manual;

beforeAll(async () => {
  const exports = "export { copyTrades, follow, watch };";
  compile("arrivals", [file, socket, webSocket, exports], "24", ["es2022", "dom"]);
  manual = await import(join(project, "arrivals.js"));
});

test.each([
  ["20", ["es2022"]],
  ["20", ["es2022", "dom"]],
  ["24", ["es2022"]],
  ["24", ["es2022", "dom"]],
])("Node's streams are read with @types/node %s and the libraries %j", (version, lib) => {
  const more = `import { createDecoder, queryRecordStream } from "enumwire";
    queryRecordStream(Order, createReadStream("kinds.bin"));
    const decoder = createDecoder(openEnum({ Trade: 1, Quote: 2 }));
    for await (const chunk of createReadStream("kinds.bin")) console.log(decoder.push(chunk).counts());
    decoder.end();`;
  writeFileSync(join(project, "kinds.bin"), Uint8Array.of(2, 2));
  compile("node-streams", [file, socket, more], version, lib);
  expect(run(process.execPath, ["node-streams.js"], project)).toBe(
    "Uint8Array(1) [ 5 ]\nUint8Array(1) [ 7 ]\nMap(1) { 'Quote' => 2 }\n",
  );
});

test("a file", async () => {
  const [from, to] = ["orders.bin", "trades.bin"].map((name) => join(project, name));
  writeFileSync(from, ORDERS);
  await manual.copyTrades(from, to);
  expect([...readFileSync(to)]).toEqual([84, 5, 70, 7, 84, 1]);
});

async function portOf(server) {
  onTestFinished(() => void server.close());
  await once(server, "listening");
  return server.address().port;
}

test("a socket", async () => {
  const port = await portOf(createServer((peer) => peer.end(ORDERS)).listen(0, "127.0.0.1"));
  let total = 0;
  await manual.watch(port, "127.0.0.1", (volume) => (total += volume));
  expect(total).toBe(13);
});

test.each([
  ["a normal close", (peer) => peer.close(1000), undefined],
  ["a close with no code", (peer) => peer.close(), undefined],
  ["a dropped connection", (peer) => peer.terminate(), "The connection ended with the code 1006"],
  ["half a record", (peer) => peer.send(Uint8Array.of(84), () => peer.close()), "ends at byte 9"],
])("a WebSocket with a text frame, and then %s", async (_, end, message) => {
  const server = new WebSocketServer({ host: "127.0.0.1", port: 0 }).on("connection", (peer) => {
    peer.send(ORDERS.subarray(0, 5));
    peer.send("pong");
    peer.send(ORDERS.subarray(5), () => end(peer));
  });
  const [client, heard] = [new WebSocket(`ws://127.0.0.1:${await portOf(server)}`), []];
  const ended = manual.follow(client, (sizes) => heard.push(...sizes));
  await (message ? expect(ended).rejects.toThrow(message) : ended);
  expect(heard).toEqual([5, 7, 1]);
});
