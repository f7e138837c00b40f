// Single calls, on values of one shape.

import type { Entry } from "../contest.js";
import { DECODING } from "./decoding.js";
import { OPERATIONS } from "./operations.js";

export const SHAPES: Readonly<Record<string, Entry>> = { ...DECODING, ...OPERATIONS };
