import { numberIn } from "../base/field.js";
import { fits, isInteger, type Value } from "../base/int-type.js";
import { sentences } from "../base/messages.js";
import { asReported, type ErrorLocation, invalidValue, noName, noVariant } from "../enum/errors.js";
import { badStoredValue } from "../enum/field-errors.js";
import { asField, hasVariableSize } from "./layout.js";
import { numberOfLane, type Reading } from "./reading.js";

/** The error for a bad lane. `swapped` is the same bytes in the other order, if there is one. */
export function laneError(
  reading: Reading,
  lane: Value,
  location: ErrorLocation,
  swapped?: Value,
): Error {
  const { def, layout, dictionary } = reading;
  const number = numberOfLane(reading, lane);
  const noData = reading.noData
    ? undefined
    : `If it marks missing data, set noData: { value: ${number}, use: "Name" }`;
  if (!dictionary || !isInteger(number)) {
    const field = hasVariableSize(layout) ? undefined : asField(layout);
    const hints = [isInteger(number) && fits(number, def.type) ? undefined : noData, layout.hint];
    return badStoredValue(
      def,
      number,
      location,
      field,
      swapped === undefined ? swapped : numberIn(layout, swapped),
      hints,
    );
  }
  const item = dictionary[Number(number)];
  if (typeof item === "string") return noName(def, item, location);
  if (item !== undefined) return noVariant(def, asReported(def, item), location);
  const advice = sentences(`it has ${dictionary.length} items`, noData, layout.hint);
  return invalidValue(
    { name: def.name },
    "has no item in its dictionary for",
    number,
    advice,
    location,
  );
}
