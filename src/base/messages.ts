// Whatever goes into a message passes through here, so that messages stay short for any input.

const MAX_TEXT = 40;
const MAX_ITEMS = 8;

export function shorten(text: string): string {
  return text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT)}...` : text;
}

/** Describes any value without converting it, which could throw. */
export function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(shorten(value));
  return shorten(Object(value) === value ? `[${tagOf(value)}]` : String(value));
}

/** The built-in class of a value, such as "Array". Unlike `instanceof`, it works across realms. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/** "1, 2 or 9", or the first few and "one of 192 more". */
export function listChoices(choices: readonly unknown[]): string {
  const shown = choices.slice(0, MAX_ITEMS).map(show);
  while (shown.join().length > 3 * MAX_TEXT) shown.pop();
  const rest = choices.length - shown.length;
  const last = rest > 0 ? `one of ${rest} more` : (shown.pop() ?? "none");
  return shown.length > 0 ? `${shown.join(", ")} or ${last}` : last;
}

/** Suggests the name that `input` differs from only in case or surrounding spaces, or lists some. */
export function suggestName(input: unknown, names: readonly string[]): string {
  const fold = (text: string): string => text.trim().toLowerCase();
  const wanted = typeof input === "string" && fold(input);
  const near = names.find((name) => fold(name) === wanted);
  return near === undefined ? `expected ${listChoices(names)}` : `did you mean ${show(near)}?`;
}
