// Runs one row, and prints its results as JSON.

import { ROWS } from "./rows/index.js";

const [name, settings] = process.argv.slice(2);
console.log(JSON.stringify(await ROWS[name](JSON.parse(settings))));
// A peer may leave workers running.
process.exit();
