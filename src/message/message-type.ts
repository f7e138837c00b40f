import { INSPECT, listFirst } from "../base/inspect.js";
import type { Options } from "../base/options.js";
import { shorten } from "../base/wording.js";
import { frozenRecord } from "../enum/table.js";
import { describeFields, frozenFields } from "../field/define.js";
import { PREPARE } from "../record/record-type.js";
import type { Fields } from "../record/record-types.js";
import { defineMessage, MESSAGE, type MessageNode } from "./definition.js";
import type {
  Cases,
  CheckedMessageFields,
  MessageType,
  MessageTypeOptions,
  TagName,
} from "./message-types.js";
import { prepareMessages } from "./query-messages.js";

/**
 * Defines messages whose size is read from each, and whose tag says which further fields it has. Fields
 * are written as a record type's are, and every offset counts from the message's first byte.
 *
 * @throws TypeError or RangeError for a bad definition, naming the field.
 */
export function messageType<
  const F extends Fields,
  const Tag extends TagName<F> = never,
  const C extends Cases = Record<never, never>,
>(
  fields: F & CheckedMessageFields<F>,
  options: MessageTypeOptions<F, Tag, C>,
): MessageType<F, Tag, C>;
export function messageType(table: unknown, options: unknown): object {
  const def = defineMessage(table, options);
  const cases = Object.entries((options as Options).cases ?? {}).filter(
    ([, fields]) => fields !== undefined,
  );
  return Object.freeze({
    name: def.name,
    fields: frozenFields(table),
    tag: def.tag?.name,
    cases: frozenRecord(cases.map(([key, fields]) => [key, frozenFields(fields)])),
    [MESSAGE]: def,
    [PREPARE]: (given: unknown): object => prepareMessages(def, given),
    [INSPECT]: (): string => describe(def),
  });
}

function describe({ name, common, cases }: MessageNode): string {
  const names = [...cases.keys()];
  const listed =
    names.length > 0 ? ` with the cases ${listFirst(names.length, (i) => shorten(names[i]))}` : "";
  return `${shorten(name)} (message) ${describeFields(common)}${listed}`;
}
