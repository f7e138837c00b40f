import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, inject, test } from "vitest";
import { isBroken, linksIn } from "./links.js";
import { codeOf, compilePages, expectToPrint, programOf } from "./pages.js";
import { REPO, run, typeCheck } from "./tools.js";

const docs = readdirSync(join(REPO, "docs")).filter((file) => file.endsWith(".md"));
const pages = ["README.md", ...docs.map((file) => `docs/${file}`)];

beforeAll(() => compilePages(pages.filter(codeOf), inject("project")));

test("no page has a broken link", () => {
  expect(pages.flatMap((page) => linksIn(join(REPO, page))).filter(isBroken)).toEqual([]);
});

test("imports point down the manual's list of folders", () => {
  const table = readFileSync(join(REPO, "docs/contributing.md"), "utf8").split("## Folders")[1];
  const order = Array.from(table.matchAll(/`src\/(\w+)\/`/g), ([, folder]) => folder);
  const files = readdirSync(join(REPO, "src"), { recursive: true }).filter((file) =>
    /\/.*\.ts$/.test(file),
  );
  const rankOf = (file) => order.indexOf(file.split("/")[0]);
  const upward = files.flatMap((file) => {
    const imports = readFileSync(join(REPO, "src", file), "utf8").matchAll(/from "(\.[^"]+)"/g);
    const targets = Array.from(imports, ([, path]) => join(file, "..", path));
    return targets
      .filter((target) => rankOf(target) < rankOf(file))
      .map((target) => [file, target]);
  });
  expect([files.filter((file) => rankOf(file) < 0), upward]).toEqual([[], []]);
});

test.each(pages.filter(codeOf))("the code of %s type-checks, and prints what it says", (page) => {
  expectToPrint(page, inject("project"));
});

test.each([
  ["20", ["es2022"]],
  ["20", ["es2022", "dom"]],
  ["24", ["es2022"]],
  ["24", ["es2022", "dom"]],
])("Node streams are read with @types/node %s and the libraries %j", (version, lib) => {
  const project = inject("project");
  const [, code] = readFileSync(join(REPO, "docs/streams.md"), "utf8").match(
    /```typescript\n(.*?)```/s,
  );
  const records = `import { queryRecordStream, recordType } from "enumwire";
    queryRecordStream(recordType({ n: { type: "u8" } }, { stride: 1 }), createReadStream("kinds.bin"));`;
  writeFileSync(join(project, "stream.ts"), code + records);
  writeFileSync(join(project, "kinds.bin"), Uint8Array.of(2, 2));
  const typeRoots = [join(import.meta.dirname, "node_modules/@types")];
  const options = { lib, typeRoots, types: [`node-${version}`], skipLibCheck: true };
  expect(typeCheck(project, ["stream.ts"], options)).toBe("");
  expect(run(process.execPath, ["stream.js"], project)).toBe("Map(1) { 'Quote' => 2 }\n");
});

test("the manual's ways to read a file, a socket and a WebSocket work", () => {
  const project = inject("project");
  const blocks = readFileSync(join(REPO, "docs/streams.md"), "utf8").matchAll(
    /^```js\n(.*?)^```/gms,
  );
  const calls = `
    import { once } from "node:events";
    import { readFileSync, writeFileSync } from "node:fs";
    import { createServer } from "node:net";
    const orders = Uint8Array.of(84, 5, 65, 9, 70, 7, 84, 1);
    const sums = (rows) => rows.map(({ action, size }) => action + size.sum).join();
    writeFileSync("orders.bin", orders);
    const found = [sums(await copyTrades("orders.bin", "trades.bin")), [...readFileSync("trades.bin")].join()];
    const server = createServer((socket) => socket.end(orders)).listen(0, "127.0.0.1");
    await once(server, "listening");
    const drawn = [];
    await watch(server.address().port, "127.0.0.1", (rows) => drawn.push(...rows));
    server.close();
    const [socket, heard] = [{}, []];
    follow(socket, (sizes) => heard.push(...sizes));
    for (const data of [orders.slice(0, 5).buffer, orders.slice(5).buffer]) socket.onmessage({ data });
    socket.onclose();
    console.log(JSON.stringify([...found, sums(drawn), heard]));`;
  const program = [
    readFileSync(join(project, programOf("docs/streams.md", "js"))),
    ...Array.from(blocks, ([, code]) => code),
    calls,
  ];
  writeFileSync(join(project, "arrivals.js"), program.join("\n"));
  const printed = run(process.execPath, ["arrivals.js"], project).trim().split("\n").at(-1);
  expect(JSON.parse(printed)).toEqual([
    "Trade6,Fill7",
    "84,5,70,7,84,1",
    "Trade6,Fill7",
    [5, 7, 1],
  ]);
});
