// Runs a script in a headless browser. There is no driver, since an attached debugger changes how
// code is compiled: the page posts its result to the loopback server that it came from.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, writeFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { text } from "node:stream/consumers";

export type Browser = "chromium" | "firefox";

const COMMANDS = { chromium: ["chromium"], firefox: ["firefox-esr", "firefox"] };
const TIMEOUT_MS = 280_000;

/** From CHROMIUM_PATH or FIREFOX_PATH, else from the PATH. */
export function findBrowser(browser: Browser): string | undefined {
  const folders = process.env.PATH?.split(delimiter) ?? [];
  const paths = COMMANDS[browser].flatMap((name) => folders.map((folder) => join(folder, name)));
  return process.env[`${browser.toUpperCase()}_PATH`] ?? paths.find((path) => existsSync(path));
}

/** Neither browser gets to look up a name, so neither can call home. */
function argumentsFor(browser: Browser, profile: string): string[] {
  if (browser === "firefox") {
    const off = ["network.captive-portal-service.enabled", "network.connectivity-service.enabled"];
    const prefs = [...off.map((name) => `"${name}", false`), '"network.dns.disabled", true'];
    writeFileSync(join(profile, "user.js"), prefs.map((pref) => `user_pref(${pref});\n`).join(""));
    return ["--headless", "--no-remote", "--profile", profile];
  }
  return [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    `--user-data-dir=${profile}`,
    // Chromium refuses to start as root with its sandbox on.
    ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
  ];
}

const PAGE = `<script type="module">
  const reply = await import("/script.js").then(({ main }) => main()).then(
    (value) => ({ value }),
    (error) => ({ error: error + "\\n" + error.stack }),
  );
  fetch("/reply", { method: "POST", body: JSON.stringify(reply) });
</script>`;

/** Isolating the page gives it a precise clock. */
function serve(script: string, onReply: (reply: string) => void): RequestListener {
  return async (request, response) => {
    if (request.method === "POST") onReply(await text(request));
    const isScript = request.url === "/script.js";
    response.writeHead(200, {
      "content-type": `${isScript ? "text/javascript" : "text/html"}; charset=utf-8`,
      "cross-origin-opener-policy": "same-origin",
      "cross-origin-embedder-policy": "require-corp",
    });
    response.end(isScript ? script : PAGE);
  };
}

/** What the `main` of an ES module returns, in a new browser. */
export async function runInBrowser<T>(browser: Browser, script: string, query = ""): Promise<T> {
  const program = findBrowser(browser);
  if (!program) throw new Error(`Put ${browser} on the PATH, or set ${browser.toUpperCase()}_PATH`);
  const server = createServer(serve(script, (reply) => server.emit("reply", reply)));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/?${query}`;
  const profile = mkdtempSync(join(tmpdir(), "enumwire-"));
  const args = [...argumentsFor(browser, profile), url];
  const child = spawn(program, args, { stdio: "ignore", timeout: TIMEOUT_MS });
  const exited = once(child, "exit");
  try {
    const ended = exited.then(() => [JSON.stringify({ error: "it ended without a result" })]);
    const [reply] = await Promise.race([once(server, "reply"), ended]);
    const { value, error } = JSON.parse(reply);
    if (error) throw new Error(`${browser}: ${error}`);
    return value;
  } finally {
    child.kill();
    await exited;
    server.close().closeAllConnections();
    // The browser's helper processes may still be writing to it.
    await rm(profile, { recursive: true, force: true, maxRetries: 10 });
  }
}
