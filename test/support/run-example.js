import { execFile, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { buffer } from "node:stream/consumers";
import { promisify } from "node:util";

const commandFor = (file, args) => [
  process.execPath,
  ["--import", "tsx", `examples/${file}`, ...args],
  { encoding: "utf8", env: { ...process.env, FORCE_COLOR: "0" } },
];

/** Runs a file of examples/ as `npx tsx` does. */
export function runExample(file, ...args) {
  return spawnSync(...commandFor(file, args));
}

/** What a recipe prints, if it succeeds in silence. */
export function printedBy(recipe, ...args) {
  const { status, stdout, stderr } = runExample(`recipes/${recipe}.ts`, ...args);
  if (status !== 0 || stderr) throw new Error(stderr.match(/^\w*Error.*/m)?.[0] ?? stderr);
  return stdout;
}

/** A server on loopback sends bytes to a recipe, in small packets. Gives what that prints, and what it sends. */
export async function talkTo(recipe, bytes, ...args) {
  let heard;
  const server = createServer({ noDelay: true }, async (socket) => {
    heard = buffer(socket);
    for (let at = 0; at < bytes.length; at += 101) {
      await new Promise((resolve) => socket.write(bytes.subarray(at, at + 101), resolve));
    }
    socket.end();
  }).listen(0, "127.0.0.1");
  try {
    await once(server, "listening");
    const port = ["--port", String(server.address().port)];
    const { stdout } = await promisify(execFile)(
      ...commandFor(`recipes/${recipe}.ts`, [...port, ...args]),
    );
    return { printed: stdout, heard: await heard };
  } finally {
    server.close();
  }
}
