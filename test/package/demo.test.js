import { cpSync, existsSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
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

/** In the page: makes each read of the file with that name wait for `release`. */
function holdInPage(held) {
  const { promise, resolve } = Promise.withResolvers();
  const { slice } = Blob.prototype;
  globalThis.release = resolve;
  File.prototype.slice = function (...ends) {
    const part = slice.apply(this, ends);
    return this.name === held
      ? { arrayBuffer: () => promise.then(() => part.arrayBuffer()) }
      : part;
  };
}

const holdReads = (name) => page.evaluate(holdInPage, name);
const release = () => page.evaluate(() => globalThis.release());

test("a file goes on opening while the controls are used", async () => {
  await holdReads("slow.las");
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
  await holdReads("five.las");
  await page.getByLabel("Lowest").fill("2");
  await choose("notes.txt", Buffer.from("hello"));
  await page.getByRole("alert").waitFor();
  await release();
  await expect.poll(legend).toEqual(["Ground1", "Water2"]);
  expect(await page.isVisible("#error")).toBe(true);

  await holdReads("five.las");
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
  await openOnPhone();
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

/** In the page: the colour of each pixel, which is "" where there is no point. */
function pixelsOnMap() {
  const canvas = document.getElementById("map");
  const { data, width, height } = canvas
    .getContext("2d")
    .getImageData(0, 0, canvas.width, canvas.height);
  const colours = Array.from({ length: width * height }, (_, i) =>
    data[4 * i + 3] ? `rgb(${data.subarray(4 * i, 4 * i + 3).join(", ")})` : "",
  );
  return { width, height, colours };
}

const swatchOf = (name) =>
  page
    .getByRole("button", { name: new RegExp(`^${name} ?\\d`) })
    .locator(".swatch")
    .evaluate((it) => it.style.backgroundColor);

test("a pixel shows the highest point that is chosen", async () => {
  const pulse = [
    { code: 5, z: 2000, echo: 1 },
    { code: 65, z: 900, echo: 2 },
    { code: 2, z: 0, echo: 3 },
  ];
  const forest = Array.from({ length: 10 }, (_, x) => pulse.map((point) => ({ ...point, x })));
  await choose("forest.las", lasFileOf(4, 6, forest.flat()));
  await shown("forest.las");
  const drawn = async () => (await page.evaluate(pixelsOnMap)).colours.filter(Boolean);
  expect(await drawn()).toEqual(Array(10).fill(await swatchOf("HighVegetation")));
  await page.getByLabel("Highest").fill("5");
  await expect.poll(drawn).toEqual(Array(10).fill(await swatchOf("Ground")));
});

const REAL_SURVEY = resolve(
  REPO,
  `${process.env.CORPUS_DIR ?? "../shared/corpus"}-records/records-las-pf1/data.bin`,
);

test.runIf(existsSync(REAL_SURVEY))("so does each pixel of a real survey", async () => {
  const file = readFileSync(REAL_SURVEY);
  await choose("real.las", file);
  await shown("real.las");
  const [maxX, minX, maxY, minY] = [179, 187, 195, 203].map((at) => file.readDoubleLE(at));
  const zoom = Math.sqrt(6280) / Math.max(maxX - minX, maxY - minY);
  const { width, height, colours } = await page.evaluate(pixelsOnMap);
  const points = Array.from({ length: 6280 }, (_, i) => {
    const record = file.subarray(3314 + 28 * i);
    const [x, y, z] = [0, 1, 2].map(
      (axis) =>
        record.readInt32LE(4 * axis) * file.readDoubleLE(131 + 8 * axis) +
        file.readDoubleLE(155 + 8 * axis),
    );
    const [left, up] = [x - minX, y - minY].map((length) => Math.trunc(length * zoom));
    return { pixel: (height - 1 - up) * width + left, z, code: record[15] & 31 };
  });
  const tops = new Map(points.sort((a, b) => a.z - b.z).map(({ pixel, code }) => [pixel, code]));
  const codes = [...new Set(points.map(({ code }) => code))].sort((a, b) => a - b);
  const swatches = await page
    .locator("li .swatch")
    .evaluateAll((all) => all.map((it) => it.style.backgroundColor));
  expect(tops.size).toBe(3710);
  expect(colours).toEqual(
    colours.map((_, pixel) => swatches[codes.indexOf(tops.get(pixel))] ?? ""),
  );
});

/** In the page: whether the corners of an element are in view, with nothing over them. */
function isUncovered(element = document.activeElement) {
  const { left, top, right, bottom } = element.getBoundingClientRect();
  return [
    [left + 4, top + 4],
    [right - 4, bottom - 4],
  ].every(([x, y]) => element.contains(document.elementFromPoint(x, y)));
}

async function openOnPhone() {
  await page.setViewportSize({ width: 360, height: 640 });
  await choose("all.las", lasFile(4, 6, [...Array(24).keys()]));
  await shown("all.las");
}

test("on a phone, the picture is in view when the last class is chosen", async () => {
  await openOnPhone();
  await page.locator("li button").last().click();
  await expect.poll(() => legend('li button:not([data-heights=""])')).toEqual(["Unknown (23)1"]);
  expect(await page.evaluate(() => scrollY)).toBeGreaterThan(300);
  expect(await page.locator("#map").evaluate(isUncovered)).toBe(true);
});

test("on a phone, nothing covers the focus, and an error can be closed", async () => {
  await openOnPhone();
  await choose(`${"a long name ".repeat(20)}.txt`, Buffer.from("hello"));
  await page.getByRole("button", { name: "Close" }).focus();
  // A group of radio buttons, five boxes to tick, two of heights, Show all and the classes.
  for (const key of ["Tab", "Shift+Tab"]) {
    for (let stop = 0; stop < 1 + 5 + 2 + 1 + 24; stop++) {
      await page.keyboard.press(key);
      expect(await page.evaluate(isUncovered), `${key} ${stop}`).toBe(true);
    }
  }
  expect(await page.isVisible("#error")).toBe(true);
  await page.keyboard.press("Enter");
  expect(await page.isHidden("#error")).toBe(true);
});

test("a file that is saved again says so, and the controls go back to what is shown", async () => {
  const path = join(project, "saved.las");
  writeFileSync(path, lasFileOf(4, 6, POINTS));
  await page.setInputFiles("#file", path);
  await shown("saved.las");
  await page.getByLabel("Lowest").fill("1");
  await expect.poll(legend).toEqual(["Ground2", "Water2"]);
  writeFileSync(path, lasFileOf(4, 6, POINTS.slice(1)));
  utimesSync(path, 1e9, 1e9);
  for (const control of [
    page.getByRole("button", { name: "Water" }),
    page.getByLabel("Return"),
    page.getByLabel("2", { exact: true }),
    page.getByRole("button", { name: "Show all" }),
  ]) {
    await control.click();
    await page.getByText("saved.las: the file has changed").waitFor();
    expect(await page.evaluate(() => [...new FormData(document.forms[0]).values()].join())).toBe(
      "class,First,Second,Third,Fourth,Other,1,",
    );
    expect([await legend(), await legend("[aria-pressed=true]")]).toEqual([
      ["Ground2", "Water2"],
      [],
    ]);
    await page.getByRole("button", { name: "Close" }).click();
  }
});

test("a height that is no number, or a lowest above the highest, is marked with the cause", async () => {
  const marks = async () => [
    await page.locator("[aria-invalid=true]").evaluateAll((all) => all.map(({ name }) => name)),
    await page.textContent("#problem"),
  ];
  await page.getByLabel("Lowest").pressSequentially("1-10");
  expect(await marks()).toEqual([["Lowest"], "Lowest is not a number, so it sets no limit."]);
  await page.getByLabel("Lowest").fill("10");
  await page.getByLabel("Highest").fill("9");
  expect(await marks()).toEqual([["Lowest", "Highest"], "Lowest is above Highest."]);
  await page.getByRole("button", { name: "Show all" }).click();
  expect(await marks()).toEqual([[], ""]);
});

test("the first survey comes after a bad file, and gives way to a good one", async () => {
  await page.addInitScript(holdInPage, "A synthetic survey");
  await page.reload();
  await choose("notes.txt", Buffer.from("hello"));
  await page.getByRole("alert").waitFor();
  await release();
  await shown("A synthetic survey");
  expect(await page.isVisible("#error")).toBe(true);

  await page.reload();
  await choose("good.las", lasFile(2, 3, [9]));
  await shown("good.las");
  await release();
  await page.getByLabel("Lowest").fill("1e9");
  await expect.poll(legend).toEqual(["Water0"]);
});

/** Three points, with doubles of the header changed. */
function withDoubles(numbers, file = lasFile(2, 1, [2, 2, 2])) {
  for (const [at, number] of Object.entries(numbers)) file.writeDoubleLE(number, Number(at));
  return file;
}

const UNSET_BOUNDS = { 179: -Number.MAX_VALUE, 187: Number.MAX_VALUE };

test.each([
  ["the file is empty", Buffer.alloc(0)],
  ["the z scale is 0", withDoubles({ 147: 0 })],
  ["the z scale is NaN", withDoubles({ 147: Number.NaN })],
  ["counts 0 points, but the file has room for 3", withDoubles({}).fill(0, 107, 111)],
  ["the x bounds are from 1.79", withDoubles(UNSET_BOUNDS)],
  ["The file has no points", withDoubles(UNSET_BOUNDS, lasFile(2, 1, []))],
])("the cause is named: %s", async (cause, file) => {
  await choose("odd.las", file);
  await expect.poll(() => page.locator(".picture").innerText()).toContain(cause);
});
