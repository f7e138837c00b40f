import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { join } from "node:path";
import { chromium } from "playwright";
import { build } from "vite";
import { beforeAll, expect, inject, onTestFinished, test } from "vitest";
import { ON_WASM, onJs } from "./expected.js";
import { chromiumOptions } from "./tools.js";

const root = join(inject("project"), "site");

beforeAll(() => build({ root, configFile: false, logLevel: "warn" }).then(() => {}));

/** Serves the build, and at /stream 200 u16 values in two pieces that are cut inside a value. */
async function serve(headers) {
  const body = Buffer.from(new Uint16Array(200).fill(2).fill(9, 100).buffer);
  let stream;
  const server = createServer(async ({ url }, response) => {
    const type = { stream: "application/octet-stream", js: "text/javascript" }[
      url.split(/[./]/).pop()
    ];
    response.writeHead(200, {
      ...headers,
      "content-type": type ?? "text/html",
      "x-content-type-options": "nosniff",
    });
    if (url === "/stream") {
      stream = response;
      stream.write(body.subarray(0, 201));
    } else if (url === "/more") {
      if (!stream.writableEnded) stream.end(body.subarray(201));
      response.end();
    } else {
      response.end(
        await readFile(join(root, "dist", url.startsWith("/assets/") ? url : "index.html")),
      );
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close());
  return `http://127.0.0.1:${server.address().port}/`;
}

test.each([
  ["no policy", {}, ON_WASM],
  [
    "a policy that allows WASM",
    { "content-security-policy": "script-src 'self' 'wasm-unsafe-eval'" },
    ON_WASM,
  ],
  [
    "a policy that does not",
    { "content-security-policy": "script-src 'self'" },
    onJs(/Content Security/i),
  ],
])("a Vite build in Chromium, with %s", async (_, headers, expected) => {
  const url = await serve(headers);
  const browser = await chromium.launch(chromiumOptions());
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(url);
  const [main, worker, fetched, worklet] = await page.evaluate(() => globalThis.results);
  expect([main, worker]).toEqual([expected, expected]);
  expect(worklet).toEqual(expected);
  expect(fetched).toMatchObject({ engine: expected.engine, variants: ["Ground,100", "Water,100"] });
});
