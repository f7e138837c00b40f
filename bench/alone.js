// Times one shape whenever the parent asks, in a process that runs no other.

import { timeFromCache, warmUp } from "./measure.js";
import { SHAPES } from "./shapes.js";

const { ours } = SHAPES[process.argv[2]].prepare(2 ** 20);
warmUp(ours);
process.on("message", () => process.send?.(timeFromCache(ours)));
process.send?.("ready");
