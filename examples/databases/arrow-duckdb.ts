// Loads an Arrow stream into DuckDB's WebAssembly build, and queries it.

import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { withSurveyFile } from "./survey-stream.js";

const require = createRequire(import.meta.url);
const duckdb: typeof import("@duckdb/duckdb-wasm/blocking") = require("@duckdb/duckdb-wasm/blocking");

const mainModule = require.resolve("@duckdb/duckdb-wasm/dist/duckdb-mvp.wasm");
const bundles = { mvp: { mainModule, mainWorker: "" } };
const database = await duckdb.createDuckDB(bundles, new duckdb.VoidLogger(), duckdb.NODE_RUNTIME);
await database.instantiate(() => {});
const connection = database.connect();

await withSurveyFile(async (path) => {
  connection.insertArrowFromIPCStream(await readFile(path), { name: "points" });
  const counts = connection.query(`
    SELECT surface, code, count(*)::INTEGER AS points FROM points GROUP BY ALL ORDER BY code`);
  for (const { surface, code, points } of counts) console.log(surface, code, points);
});
connection.close();
