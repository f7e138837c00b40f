import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { chromium } from "playwright";
import { createServer } from "vite";
import { afterAll, beforeAll, beforeEach, expect, inject, test } from "vitest";
import { lasFile, lasFileOf } from "../support/las-file.js";
import { chromiumOptions, REPO } from "./tools.js";

const project = inject("project");
let server;
let browser;
let page;

beforeAll(async () => {
  cpSync(join(REPO, "examples"), join(project, "examples"), { recursive: true });
  const root = join(project, "examples/demo");
  server = await createServer({
    root,
    configFile: false,
    logLevel: "warn",
    server: { host: "127.0.0.1" },
  });
  await server.listen();
  browser = await chromium.launch(chromiumOptions());
});

afterAll(() => Promise.all([browser.close(), server.close()]));

beforeEach(async () => {
  page = await browser.newPage({ viewport: { width: 375, height: 700 } });
  await page.goto(server.resolvedUrls.local[0]);
  await shown("A synthetic survey");
  return () => page.close();
});

const shown = (name) => page.getByRole("heading", { name }).waitFor();
const choose = (name, buffer) =>
  page.setInputFiles("#file", { name, buffer, mimeType: "application/octet-stream" });
const legend = (selector = "li") => page.locator(selector).allTextContents();

function coloursOnMap() {
  const canvas = document.getElementById("map");
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  return new Set(new Uint32Array(data.buffer).filter((pixel) => pixel !== 0)).size;
}

test("it opens on a synthetic survey, with a colour for each class, and fits a phone", async () => {
  expect(await legend(".unknown")).toEqual([expect.stringMatching(/^Unknown \(65\)/)]);
  expect(await page.evaluate(coloursOnMap)).toBe((await legend()).length);
  expect(await page.textContent("#status")).toMatch(/^Engine: wasm\. Decoded in [\d.]+ ms\.$/);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
});

test("a dropped file is counted, and its name stays text", async () => {
  const name = "<img src=x>.las";
  const dataTransfer = await page.evaluateHandle(
    ([bytes, fileName]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(bytes)], fileName));
      return transfer;
    },
    [[...lasFile(4, 6, [2, 65, 2])], name],
  );
  await page.dispatchEvent("body", "drop", { dataTransfer });
  await shown(name);
  expect(await legend()).toEqual(["Ground2", "Unknown (65)1"]);
  expect(await page.locator("img").count()).toBe(0);
});

const POINTS = [
  { code: 2, z: 0, echo: 1 },
  { code: 2, z: 100, echo: 2 },
  { code: 2, z: 200, echo: 1 },
  { code: 9, z: 300, echo: 3 },
  { code: 9, z: 400, echo: 1 },
];

const expectColours = (count) => expect.poll(() => page.evaluate(coloursOnMap)).toBe(count);

test("points are coloured by class, return number or height", async () => {
  await choose("five.las", lasFileOf(4, 6, POINTS));
  await shown("five.las");
  await expectColours(2);
  await page.getByLabel("Return").check();
  await expectColours(3);
  await page.getByLabel("Height").check();
  await expectColours(5);
  expect(await page.textContent("#key")).toBe("0.004.00");
});

test("a class is shown alone, by mouse or keyboard, until it is chosen again", async () => {
  await choose("five.las", lasFileOf(2, 1, POINTS));
  await shown("five.las");
  await page.getByLabel("Height").check();
  await page.getByRole("button", { name: "Ground" }).click();
  await expectColours(3);
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await expectColours(2);
  expect(await legend("[aria-pressed=true]")).toEqual(["Water2"]);
  await page.keyboard.press("Space");
  await expectColours(5);
  expect(await legend("[aria-pressed=true]")).toEqual([]);
});

test("class, return number and heights filter together, and the legend follows", async () => {
  await choose("five.las", lasFileOf(4, 6, POINTS));
  await shown("five.las");
  const rows = () =>
    page
      .locator("li button")
      .evaluateAll((all) => all.map((b) => `${b.textContent} ${b.dataset.heights}`));
  expect(await rows()).toEqual(["Ground3 0.00 to 2.00", "Water2 3.00 to 4.00"]);
  await page.getByLabel("Lowest").fill("1");
  await page.getByLabel("Highest").fill("3");
  await expect.poll(rows).toEqual(["Ground2 1.00 to 2.00", "Water1 3.00 to 3.00"]);
  await page.getByLabel("2", { exact: true }).uncheck();
  await page.getByRole("button", { name: "Ground" }).click();
  await expect.poll(rows).toEqual(["Ground1 2.00 to 2.00", "Water0 "]);
  await page.getByLabel("Height").check();
  await expectColours(1);
});

test("a bad file gets a message, which the next good one clears", async () => {
  await choose("<b>notes</b>.txt", Buffer.from("hello"));
  expect(await page.getByRole("alert").textContent()).toMatch(
    /^<b>notes<\/b>\.txt: not a LAS file/,
  );
  await choose("good.las", lasFile(2, 3, [2]));
  await shown("good.las");
  expect(await page.isHidden("#error")).toBe(true);
});

/** Makes each read of the file with that name wait, until the function that this gives is called. */
async function holdReads(name) {
  await page.evaluate((held) => {
    const { promise, resolve } = Promise.withResolvers();
    const { slice } = Blob.prototype;
    globalThis.release = resolve;
    File.prototype.slice = function (...ends) {
      const part = slice.apply(this, ends);
      return this.name === held
        ? { arrayBuffer: () => promise.then(() => part.arrayBuffer()) }
        : part;
    };
  }, name);
  return () => page.evaluate(() => globalThis.release());
}

test("a file goes on opening while the controls are used", async () => {
  const release = await holdReads("slow.las");
  await choose("slow.las", lasFileOf(4, 6, POINTS));
  await page.getByLabel("Lowest").fill("1e9");
  await page.getByText("No point matches").waitFor();
  expect(await page.isVisible("#progress")).toBe(true);
  await release();
  await shown("slow.las");
  expect([await legend(), await page.getByLabel("Lowest").inputValue()]).toEqual([
    ["Ground3", "Water2"],
    "",
  ]);
});

test("a redraw goes on after a bad file, and gives way to a good one", async () => {
  await choose("five.las", lasFileOf(4, 6, POINTS));
  await shown("five.las");
  let release = await holdReads("five.las");
  await page.getByLabel("Lowest").fill("2");
  await choose("notes.txt", Buffer.from("hello"));
  await page.getByRole("alert").waitFor();
  await release();
  await expect.poll(legend).toEqual(["Ground1", "Water2"]);
  expect(await page.isVisible("#error")).toBe(true);

  release = await holdReads("five.las");
  await page.getByLabel("Lowest").fill("4");
  await choose("good.las", lasFile(2, 3, [9]));
  await shown("good.las");
  await release();
  expect([await legend(), await page.isHidden("#progress")]).toEqual([["Water1"], true]);
});

test("a line says when no point matches, and Show all undoes every filter", async () => {
  await choose("five.las", lasFileOf(4, 6, POINTS));
  await shown("five.las");
  await page.getByRole("button", { name: "Water" }).click();
  await page.getByLabel("2", { exact: true }).uncheck();
  expect(await page.isHidden("#empty")).toBe(true);
  await page.getByLabel("Highest").fill("1");
  await page.getByText("No point matches these filters.").waitFor();
  await page.getByRole("button", { name: "Show all" }).click();
  await expect.poll(legend).toEqual(["Ground3", "Water2"]);
  expect([await page.isHidden("#empty"), await legend("[aria-pressed=true]")]).toEqual([true, []]);
  expect(await page.getByLabel("2", { exact: true }).isChecked()).toBe(true);
});

test("at 360 pixels, names are whole, columns have headings, and an error is in view", async () => {
  await page.setViewportSize({ width: 360, height: 640 });
  await choose("all.las", lasFile(4, 6, [...Array(24).keys()]));
  await shown("all.las");
  const linesOfNames = await page.locator(".swatch + span").evaluateAll((names) =>
    names.map((name) => {
      const range = document.createRange();
      range.selectNodeContents(name);
      return range.getClientRects().length;
    }),
  );
  expect(linesOfNames).toEqual(Array(24).fill(1));
  expect(await legend("#headings span")).toEqual(["Class", "Points", "Heights"]);
  expect(await page.locator(".classes").evaluate((it) => it.scrollWidth - it.clientWidth)).toBe(0);
  await page.locator("#status").scrollIntoViewIfNeeded();
  await choose("notes.txt", Buffer.from("hello"));
  const { y, height } = await page.getByRole("alert").boundingBox();
  expect([await page.evaluate(() => scrollY > 300), y >= 0, y + height <= 640]).toEqual([
    true,
    true,
    true,
  ]);
});

test("a large file shows progress, and the page goes on running", async () => {
  const path = join(project, "large.las");
  writeFileSync(path, lasFile(4, 6, new Uint8Array(6_000_000).fill(2)));
  await page.evaluate(() => {
    const progress = document.getElementById("progress");
    globalThis.seen = new Set();
    setInterval(() => progress.hidden || globalThis.seen.add(progress.value));
  });
  await page.setInputFiles("#file", path);
  await shown("large.las");
  expect(await legend()).toEqual(["Ground6,000,000"]);
  expect(await page.evaluate(() => globalThis.seen.size)).toBeGreaterThan(3);
  expect(await page.isHidden("#progress")).toBe(true);
});
