// No point is kept: each new view reads the file again, so a file of any size fits.

import { engineInfo } from "enumwire";
import { type Header, MAX_HEADER_BYTES, readHeader } from "../las/header.js";
import { type ClassSummary, readPoints, summarize } from "../las/summary.js";
import { syntheticSurvey } from "../las/synthetic.js";
import { colourKey, legendItem } from "./legend.js";
import { type Colouring, createPlot, type Plot } from "./plot.js";

/** The page can paint and take input between chunks. */
const CHUNK_BYTES = 2 ** 22;

interface Survey {
  readonly file: File;
  readonly header: Header;
  readonly classes: readonly ClassSummary[];
  /** The class that is shown alone. */
  only: ClassSummary | undefined;
}

const byId = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;
const canvas = byId("map") as HTMLCanvasElement;
const picker = byId("file") as HTMLInputElement;
const progress = byId("progress") as HTMLProgressElement;
const modes = [...byId("modes").querySelectorAll("input")];

let survey: Survey | undefined;
let reading = new AbortController();

async function readBytes(file: Blob, start: number, end: number): Promise<Uint8Array> {
  return new Uint8Array(await file.slice(start, end).arrayBuffer());
}

async function* chunksOf(
  file: Blob,
  { start, end }: Header,
  signal: AbortSignal,
): AsyncGenerator<Uint8Array> {
  for (let at = start; at < end; at += CHUNK_BYTES) {
    const chunk = await readBytes(file, at, Math.min(at + CHUNK_BYTES, end));
    signal.throwIfAborted();
    progress.value = (at - start) / (end - start);
    yield chunk;
  }
}

/** A new reading takes over from one that is still going on. */
async function startReading(
  file: File,
  read: (signal: AbortSignal) => Promise<void>,
): Promise<void> {
  reading.abort();
  reading = new AbortController();
  const { signal } = reading;
  byId("error").hidden = true;
  Object.assign(progress, { hidden: false, value: 0 });
  try {
    await read(signal);
  } catch (error) {
    const textContent = `${file.name}: ${(error as Error).message}`;
    if (!signal.aborted) Object.assign(byId("error"), { hidden: false, textContent });
  }
  if (!signal.aborted) progress.hidden = true;
}

function present(header: Header, colouring: Colouring, plot: Plot, decodeMs: number): void {
  Object.assign(canvas, { width: plot.image.width, height: plot.image.height });
  canvas.getContext("2d")?.putImageData(plot.image, 0, 0);
  byId("key").replaceChildren(...colourKey(header, colouring));
  byId("legend").dataset.mode = colouring.mode;
  const notes = [
    `Engine: ${engineInfo().engine}. Decoded in ${decodeMs.toFixed(1)} ms.`,
    plot.outside > 0 && `${plot.outside} points lie outside the file's bounds.`,
    header.warning && `Warning: ${header.warning}.`,
  ];
  byId("status").textContent = notes.filter(Boolean).join(" ");
}

async function open(file: File | undefined): Promise<void> {
  if (!file) return;
  await startReading(file, async (signal) => {
    const header = readHeader(await readBytes(file, 0, MAX_HEADER_BYTES), file.size);
    const plot = createPlot(header, { mode: "class" });
    const { classes, decodeMs } = await summarize(header, chunksOf(file, header, signal), plot.add);
    signal.throwIfAborted();
    const opened: Survey = { file, header, classes, only: undefined };
    survey = opened;
    modes[0].checked = true;
    const items = classes.map((item) => legendItem(header, item, () => choose(opened, item)));
    byId("legend").replaceChildren(...items);
    byId("name").textContent = file.name;
    byId("title").textContent = header.title;
    present(header, { mode: "class" }, plot, decodeMs);
  });
}

/** Choosing a class again brings the others back. */
function choose(opened: Survey, chosen: ClassSummary): void {
  opened.only = opened.only === chosen ? undefined : chosen;
  byId("legend")
    .querySelectorAll("button")
    .forEach((button, i) => {
      button.ariaPressed = String(opened.classes[i] === opened.only);
    });
  redraw(opened);
}

function chosenColouring({ classes, only }: Survey): Colouring {
  const mode = modes.find(({ checked }) => checked)?.value as Colouring["mode"];
  if (mode !== "height") return { mode };
  const shown = only ? [only] : classes;
  if (shown.length === 0) return { mode, low: 0, high: 0 };
  const low = Math.min(...shown.map(({ low }) => low));
  return { mode, low, high: Math.max(...shown.map(({ high }) => high)) };
}

function redraw(opened: Survey): Promise<void> {
  const { file, header, only } = opened;
  return startReading(file, async (signal) => {
    const colouring = chosenColouring(opened);
    const plot = createPlot(header, colouring, only?.variant);
    const decodeMs = await readPoints(header, chunksOf(file, header, signal), plot.add);
    signal.throwIfAborted();
    present(header, colouring, plot, decodeMs);
  });
}

byId("modes").addEventListener("change", () => survey && redraw(survey));
picker.addEventListener("change", () => {
  open(picker.files?.[0]);
  // So that choosing the same file again is a change too.
  picker.value = "";
});
for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (event) => {
    event.preventDefault();
    document.body.classList.toggle("dragging", type === "dragover");
  });
}
document.addEventListener("drop", (event) => open(event.dataTransfer?.files[0]));

open(new File([syntheticSurvey(1_500_000)], "A synthetic survey"));
