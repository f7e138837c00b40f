// Each tool does a job in the way that its manual advises.

import { createRequire } from "node:module";
import { op, table } from "arquero";
import { writeArrayBuffer } from "geotiff";
import { readRleBitPackedHybrid } from "hyparquet/src/encoding.js";
import { PAGE_VALUES } from "../jobs/packed.js";
import { rowsAnswer } from "../jobs/totals.js";
import type { Peer } from "../rows/peers.js";

const require = createRequire(import.meta.url);

/** An arquero table takes typed arrays as they are. */
const arquero: Peer =
  async (job) =>
  async ([a, b = a]) => {
    const data = table({ a, b });
    const totals = { n: op.count(), min: op.min("b"), max: op.max("b"), sum: op.sum("b") };
    const rowsOf = (result: { objects(): object[] }): number[][] =>
      result.objects().map(Object.values);
    return () => {
      if (job === "area") return rowsAnswer(rowsOf(data.groupby("a").count()));
      if (job === "atlas") return rowsAnswer(rowsOf(data.groupby("a").rollup(totals)));
      return rowsAnswer(
        rowsOf(data.groupby("a", "b").count()).map(([a, b, n]) => [256 * a + b, n]),
      );
    };
  };

/** It loads a GeoTIFF that is not compressed. */
const geoblaze: Peer = async (_, [pixels]) => {
  const { parse, stats } = require("geoblaze");
  const file = writeArrayBuffer(pixels, { width: 2000, height: pixels.length / 2000 });
  return async () => {
    const raster = await parse(file.slice(0));
    return async () => {
      const [{ histogram }] = await stats(raster, undefined, { stats: ["histogram"] });
      return rowsAnswer(
        Object.values<{ n: number; ct: number }>(histogram).map(({ n, ct }) => [n, ct]),
      );
    };
  };
};

const SQL: Readonly<Record<string, string>> = {
  area: "SELECT a, count(*) FROM data GROUP BY a",
  change: "SELECT 256 * a::INTEGER + b, count(*) FROM data GROUP BY a, b",
  atlas: "SELECT a, count(*), min(b), max(b), sum(b)::DOUBLE FROM data GROUP BY a",
};

/** The build with exceptions, which is the one that its `selectBundle` picks. It loads Arrow. */
const DuckDB: Peer = async (job) => {
  // Only here, since loading Arrow slows every `concat` in the process, and geoblaze with it.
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
    connection.insertArrowFromIPCStream(tableToIPC(tableFromArrays(b ? { a, b } : { a })), {
      name: "data",
    });
    return () =>
      rowsAnswer(
        connection
          .query(SQL[job])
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

export const PEERS: Readonly<Record<string, Peer>> = { arquero, geoblaze, DuckDB, hyparquet };
