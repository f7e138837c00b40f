import type { Engine } from "../engine.js";
import * as gather from "./gather.js";
import * as keys from "./keys.js";
import * as lookUp from "./look-up.js";
import * as select from "./select.js";
import * as totals from "./totals.js";
import * as unpack from "./unpack.js";
import * as write from "./write.js";

const steps = { ...unpack, ...gather, ...lookUp, ...keys, ...select, ...totals, ...write };

/** For where WASM cannot run. The WASM engine calls its steps too, where a copy would not pay. */
export const jsEngine: Engine = { name: "js", ...steps };
