// The list of classes, and the key to the other colours.

import type { Header } from "../las/header.js";
import { type ClassSummary, formatHeight, formatHeights } from "../las/summary.js";
import { classColour, HEIGHT_COLOURS, RETURN_COLOURS } from "./colours.js";
import type { Colouring } from "./plot.js";

function span(text: string): HTMLElement {
  return Object.assign(document.createElement("span"), { textContent: text });
}

function patch(className: string, background: string): HTMLElement {
  const element = Object.assign(span(""), { className });
  element.style.background = background;
  return element;
}

export function legendItem(
  { classes }: Header,
  { classification: variant }: ClassSummary,
  onChoose: () => void,
): HTMLElement {
  const button = Object.assign(document.createElement("button"), { ariaPressed: "false" });
  const swatch = patch("swatch", classColour(variant));
  button.append(swatch, span(classes.format(variant)), span(""));
  button.addEventListener("click", onChoose);
  const item = document.createElement("li");
  item.classList.toggle("unknown", !classes.isKnown(variant));
  item.append(button);
  return item;
}

/** `shown` is undefined for a class of which the filter leaves no point. */
export function updateItem(
  button: HTMLElement,
  header: Header,
  shown: ClassSummary | undefined,
): void {
  (button.lastChild as HTMLElement).textContent = (shown?.count ?? 0).toLocaleString("en");
  button.dataset.heights = shown ? formatHeights(header, shown) : "";
}

export function colourKey(header: Header, colouring: Colouring): HTMLElement[] {
  if (colouring.mode === "height") {
    const [low, high] = [colouring.low, colouring.high].map((z) => span(formatHeight(header, z)));
    return [low, patch("ramp", `linear-gradient(to right, ${HEIGHT_COLOURS})`), high];
  }
  const entries = colouring.mode === "return" ? Object.entries(RETURN_COLOURS) : [];
  return entries.flatMap(([name, colour], i) => [
    patch("swatch", colour),
    span(name === "Other" ? name : String(i + 1)),
  ]);
}
