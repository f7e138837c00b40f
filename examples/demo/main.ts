// No point is kept: each new view reads the file again, so a file of any size fits.

import { engineInfo } from "enumwire";
import { type Header, MAX_HEADER_BYTES, readHeader } from "../las/header.js";
import { type ClassSummary, pointsOf, type Summary, summarize } from "../las/summary.js";
import { syntheticSurvey } from "../las/synthetic.js";
import { form, markHeights, readFilter, readMode, resetFilter, saveControls } from "./controls.js";
import { applyFilter, type Filter } from "./filter.js";
import { colourKey, legendItem, updateItem } from "./legend.js";
import { type Colouring, createPlot, type Plot } from "./plot.js";
import { opening, type Reading, readBytes, redrawing } from "./readings.js";

interface Survey {
  readonly file: File;
  readonly header: Header;
  /** Of the whole file. */
  readonly classes: readonly ClassSummary[];
  /** The class that is shown alone. */
  only: ClassSummary | undefined;
}

interface View extends Summary {
  readonly colouring: Colouring;
  readonly plot: Plot;
}

const byId = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;
const canvas = byId("map") as HTMLCanvasElement;
const picker = byId("file") as HTMLInputElement;
const legendButtons = (): HTMLElement[] => [...byId("legend").querySelectorAll("button")];

let survey: Survey | undefined;
/** Puts the controls back to what the picture and the counts show. */
let undoChoices = (): void => {};

/** Draws the points that the filter leaves, and sums them up in the same reading. */
async function read(
  reading: Reading,
  { file, header }: Pick<Survey, "file" | "header">,
  colouring: Colouring,
  filter: Filter | undefined,
  signal: AbortSignal,
): Promise<View> {
  const points = filter ? applyFilter(pointsOf(header), filter) : pointsOf(header);
  const plot = createPlot(header, points, colouring);
  const summary = await summarize(header, points, reading.chunksOf(file, header, signal), plot.add);
  signal.throwIfAborted();
  return { ...summary, colouring, plot };
}

function present({ header, classes }: Survey, { colouring, plot, classes: shown, ms }: View): void {
  Object.assign(canvas, { width: plot.image.width, height: plot.image.height });
  canvas.getContext("2d")?.putImageData(plot.image, 0, 0);
  byId("key").replaceChildren(...colourKey(header, colouring));
  const textContent =
    classes.length > 0 ? "No point matches these filters." : "The file has no points.";
  Object.assign(byId("empty"), { hidden: shown.length > 0, textContent });
  byId("legend").dataset.mode = colouring.mode;
  legendButtons().forEach((button, i) => {
    updateItem(
      button,
      header,
      shown.find((row) => row.classification === classes[i].classification),
    );
  });
  const notes = [
    `Engine: ${engineInfo().engine}. Decoded in ${ms.toFixed(1)} ms.`,
    plot.outside > 0 && `${plot.outside} points lie outside the file's bounds.`,
    header.warning && `Warning: ${header.warning}.`,
  ];
  byId("status").textContent = notes.filter(Boolean).join(" ");
}

async function open(file: File | undefined, reading: Reading = opening): Promise<void> {
  if (!file) return;
  await reading.start(file, async (signal) => {
    const header = readHeader(await readBytes(file, 0, MAX_HEADER_BYTES), file.size);
    const view = await read(reading, { file, header }, { mode: "class" }, undefined, signal);
    const { classes } = view;
    const opened: Survey = { file, header, classes, only: undefined };
    redrawing.cancel();
    survey = opened;
    form.reset();
    markHeights();
    const items = classes.map((item) => legendItem(header, item, () => choose(opened, item)));
    byId("legend").replaceChildren(...items);
    byId("name").textContent = file.name;
    byId("title").textContent = header.title;
    present(opened, view);
    undoChoices = saveChoices(opened);
  });
}

/** Choosing a class again brings the others back. */
function choose(opened: Survey, chosen: ClassSummary): void {
  showOnly(opened, opened.only === chosen ? undefined : chosen);
  redraw();
}

function showOnly(opened: Survey, only: ClassSummary | undefined): void {
  opened.only = only;
  legendButtons().forEach((button, i) => {
    button.ariaPressed = String(opened.classes[i] === only);
  });
}

function saveChoices(opened: Survey): () => void {
  const [restoreControls, only] = [saveControls(), opened.only];
  return () => {
    restoreControls();
    showOnly(opened, only);
  };
}

function chosenColouring({ classes, only }: Survey, filter: Filter): Colouring {
  const mode = readMode();
  if (mode !== "height") return { mode };
  const heights = (only ? [only] : classes).map(({ z }) => z);
  const low = Math.max(Math.ceil(filter.z.min), Math.min(...heights.map(({ min }) => min)));
  const high = Math.min(Math.floor(filter.z.max), Math.max(...heights.map(({ max }) => max)));
  return low <= high ? { mode, low, high } : { mode: "class" };
}

function redraw(): void {
  markHeights();
  const opened = survey;
  if (!opened) return;
  redrawing.start(opened.file, async (signal) => {
    const filter = readFilter(opened.header, opened.only?.classification);
    const colouring = chosenColouring(opened, filter);
    try {
      present(opened, await read(redrawing, opened, colouring, filter, signal));
      undoChoices = saveChoices(opened);
    } catch (error) {
      if (!signal.aborted) undoChoices();
      throw error;
    }
  });
}

form.addEventListener("input", redraw);
byId("show-all").addEventListener("click", () => {
  resetFilter();
  if (survey) showOnly(survey, undefined);
  redraw();
});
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

// As a redraw does, it gives way only to a file that has opened.
open(new File([syntheticSurvey(1_500_000)], "A synthetic survey"), redrawing);
