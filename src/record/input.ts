import { checkOptions, type Options } from "../base/options.js";
import type { Engine } from "../engine/engine.js";
import { resolveEngine } from "../engine/select.js";
import type { Layout } from "../layout/layout.js";
import { type RecordDefinition, recordDefinitionOf, recordLayout } from "./record-type.js";

export const RECORD_OPTIONS: readonly string[] = ["byteOffset", "count", "engine"];
export const RECORD_OPTIONS_AND_INTO: readonly string[] = [...RECORD_OPTIONS, "into"];

/** The checked arguments that every function of records has. */
export interface RecordCall {
  readonly def: RecordDefinition;
  readonly options: Options;
  readonly engine: Engine;
  readonly layout: Layout;
}

export function checkRecordCall(type: unknown, given: unknown, known = RECORD_OPTIONS): RecordCall {
  const def = recordDefinitionOf(type);
  const options = checkOptions(given, known);
  return {
    def,
    options,
    engine: resolveEngine(options.engine),
    layout: recordLayout(def, options),
  };
}
