import { engineInfo } from "enumwire";
import { countClasses, HEADER_BYTES, readHeader } from "../las/las.js";
import { syntheticSurvey } from "../las/synthetic.js";
import { colourOf, UNKNOWN_COLOUR } from "./colours.js";
import { createPlot } from "./plot.js";

/** @typedef {import("../las/las.js").Header} Header */

/** The page can paint and take input between chunks. */
const CHUNK_BYTES = 2 ** 22;

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
const canvas = /** @type {HTMLCanvasElement} */ (byId("map"));
const picker = /** @type {HTMLInputElement} */ (byId("file"));
const progress = /** @type {HTMLProgressElement} */ (byId("progress"));

/** @type {(file: Blob, start: number, end: number) => Promise<Uint8Array<ArrayBuffer>>} */
const readBytes = async (file, start, end) =>
  new Uint8Array(await file.slice(start, end).arrayBuffer());

/**
 * Whole records, so that each column lines up with the coordinates in its chunk.
 * @param {Blob} file
 * @param {Header} header
 * @param {AbortSignal} signal
 */
async function* recordChunks(file, { start, end, layout }, signal) {
  const step = Math.ceil(CHUNK_BYTES / layout.stride) * layout.stride;
  for (let at = start; at < end; at += step) {
    const chunk = await readBytes(file, at, Math.min(at + step, end));
    signal.throwIfAborted();
    progress.value = (at - start) / (end - start);
    yield chunk;
  }
}

/** @type {(text: string, count: number, colour: string) => HTMLElement} */
function legendItem(text, count, colour) {
  const item = document.createElement("li");
  const [swatch, name, number] = [0, 1, 2].map(() =>
    item.appendChild(document.createElement("span")),
  );
  swatch.className = "swatch";
  swatch.style.background = colour;
  name.textContent = text;
  number.textContent = count.toLocaleString("en");
  item.classList.toggle("unknown", colour === UNKNOWN_COLOUR);
  return item;
}

/** @type {(file: File, signal: AbortSignal) => Promise<void>} */
async function show(file, signal) {
  const headerBytes = await readBytes(file, 0, HEADER_BYTES);
  const header = readHeader(headerBytes, file.size);
  const plot = createPlot(headerBytes, header);
  const { counts, decodeMs } = await countClasses(
    header,
    recordChunks(file, header, signal),
    plot.add,
  );
  signal.throwIfAborted();

  Object.assign(canvas, { width: plot.image.width, height: plot.image.height });
  canvas.getContext("2d")?.putImageData(plot.image, 0, 0);
  const { classes } = header;
  const items = counts.map(([variant, count]) =>
    legendItem(
      classes.format(variant),
      count,
      classes.isKnown(variant) ? colourOf(variant) : UNKNOWN_COLOUR,
    ),
  );
  byId("legend").replaceChildren(...items);
  byId("name").textContent = file.name;
  byId("title").textContent = header.title;
  const outside = plot.outside > 0 ? ` ${plot.outside} points lie outside the file's bounds.` : "";
  byId("status").textContent =
    `Engine: ${engineInfo().engine}. Decoded in ${decodeMs.toFixed(1)} ms.${outside}`;
}

let reading = new AbortController();

/** @param {File | undefined} file A new file takes over from one that is still being read. */
async function open(file) {
  if (!file) return;
  reading.abort();
  reading = new AbortController();
  const { signal } = reading;
  byId("error").hidden = true;
  Object.assign(progress, { hidden: false, value: 0 });
  try {
    await show(file, signal);
  } catch (error) {
    const textContent = `${file.name}: ${/** @type {Error} */ (error).message}`;
    if (!signal.aborted) Object.assign(byId("error"), { hidden: false, textContent });
  }
  if (!signal.aborted) progress.hidden = true;
}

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
