// Prints the bytes of a small file of market events.

import { sampleFile } from "../recipes/dbn.js";

process.stdout.write(sampleFile());
