// Each tool does a job in the way that its manual advises.

import { createRequire } from "node:module";
import { table } from "arquero";
import { readRleBitPackedHybrid } from "hyparquet/src/encoding.js";
import { PAGE_VALUES } from "../jobs/packed.js";
import { rowsAnswer } from "../jobs/totals.js";
import type { Peer } from "../rows/peers.js";
import { binaryParser, nodeMavlink } from "./parsers.js";

export { compareCodec } from "./codecs.js";

const require = createRequire(import.meta.url);

/** An arquero table takes typed arrays as they are. */
const arquero: Peer =
  async () =>
  async ([a, b]) => {
    const data = table({ a, b });
    return () => {
      const rows = data.groupby("a", "b").count().objects().map(Object.values);
      return rowsAnswer(rows.map(([a, b, count]) => [256 * a + b, count]));
    };
  };

const SQL = "SELECT a, count(*), min(b), max(b), sum(b)::DOUBLE FROM data GROUP BY a";

/** The build with exceptions, which is the one that its `selectBundle` picks. It loads Arrow. */
const DuckDB: Peer = async () => {
  // Only here, since loading Arrow slows every `concat` in the process.
  const { tableFromArrays, tableToIPC } = await import("apache-arrow");
  const duckdb: typeof import("@duckdb/duckdb-wasm/blocking") = require("@duckdb/duckdb-wasm/blocking");
  const eh = {
    mainModule: require.resolve("@duckdb/duckdb-wasm/dist/duckdb-eh.wasm"),
    mainWorker: "",
  };
  const database = await duckdb.createDuckDB(
    { mvp: eh, eh },
    new duckdb.VoidLogger(),
    duckdb.NODE_RUNTIME,
  );
  await database.instantiate(() => {});
  const connection = database.connect();
  return async ([a, b]) => {
    connection.query("DROP TABLE IF EXISTS data");
    connection.insertArrowFromIPCStream(tableToIPC(tableFromArrays({ a, b })), {
      name: "data",
    });
    return () =>
      rowsAnswer(
        connection
          .query(SQL)
          .toArray()
          .map((row) => row.toArray().map(Number)),
      );
  };
};

/** It unpacks the pages, and validates nothing. */
const hyparquet: Peer = async () => async (pages) => {
  const output = new Uint8Array(PAGE_VALUES);
  return () => {
    for (const { buffer, length } of pages) {
      readRleBitPackedHybrid({ view: new DataView(buffer), offset: 0 }, 2, output, length);
    }
    return output;
  };
};

export const PEERS: Readonly<Record<string, Peer>> = {
  arquero,
  DuckDB,
  hyparquet,
  "binary-parser": binaryParser,
  "node-mavlink": nodeMavlink,
};
