// The form beside the picture: what it says, what is wrong with that, and how to put it back.

import type { Header } from "../las/header.js";
import type { PointClass } from "../las/points.js";
import type { Filter } from "./filter.js";
import type { Colouring } from "./plot.js";

export const form = document.getElementById("controls") as HTMLFormElement;
const inputs = [...form.querySelectorAll("input")];
const [lowest, highest] = inputs.filter(({ type }) => type === "number");
const problem = document.getElementById("problem") as HTMLElement;

/** A height such as 9.98 is no exact double, and must still reach the z that it stands for. */
const TOLERANCE = 1e-4;

export function readMode(): Colouring["mode"] {
  return new FormData(form).get("mode") as Colouring["mode"];
}

export function readFilter(header: Header, only?: PointClass): Filter {
  const { scale, offset } = header.axes[2];
  const stored = ({ value }: HTMLInputElement, ifEmpty: number): number =>
    value === "" ? ifEmpty : (Number(value) - offset) / scale;
  const z = {
    min: stored(lowest, -Infinity) - TOLERANCE,
    max: stored(highest, Infinity) + TOLERANCE,
  };
  return { only, returns: new FormData(form).getAll("returns").map(String), z };
}

/** Marks each box of heights that cannot be meant as it stands, and says why. */
export function markHeights(): void {
  // To a script, a box that holds no number is empty.
  const unread = [lowest, highest].filter(({ validity }) => validity.badInput);
  const isCrossed = lowest.valueAsNumber > highest.valueAsNumber;
  for (const box of [lowest, highest]) box.ariaInvalid = String(isCrossed || unread.includes(box));
  problem.textContent = isCrossed
    ? "Lowest is above Highest."
    : unread.map(({ name }) => `${name} is not a number, so it sets no limit.`).join(" ");
}

/** Shows all points again, in the same colours. */
export function resetFilter(): void {
  const chosen = inputs.find(({ name, checked }) => name === "mode" && checked);
  form.reset();
  if (chosen) chosen.checked = true;
}

/** Returns a function that puts the form back as it is now. */
export function saveControls(): () => void {
  const saved = inputs.map(({ value, checked }) => ({ value, checked }));
  return () => {
    for (const [i, input] of inputs.entries()) Object.assign(input, saved[i]);
    markHeights();
  };
}
