// Runs one row and prints its results as JSON.

import { ROWS } from "./rows.js";

const [name, mode] = process.argv.slice(2);
console.log(JSON.stringify(await ROWS[name](mode === "check")));
