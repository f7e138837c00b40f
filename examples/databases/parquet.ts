// Validates and counts a column of a Parquet file that DuckDB wrote, and asks DuckDB the same.

import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { closedEnum } from "enumwire";
import { readColumn } from "./parquet-pages.js";

const Status = closedEnum(["Cancelled", "Open", "Returned", "Shipped"], { name: "Status" });

/** Three row groups, with long repeats, mixed stretches and nulls. */
const ORDERS = `
  SELECT CASE WHEN n % 1000 = 0 THEN NULL WHEN n < 150000 THEN 'Shipped'
    ELSE ['Open', 'Shipped', 'Returned', 'Open', 'Cancelled'][1 + n * n % 13 % 5] END AS status
  FROM range(300000) AS orders(n)`;

function countStatuses(file: ArrayBuffer): string {
  const totals = new Map<string | null, number>([...Status.names, null].map((key) => [key, 0]));
  for (const { values, nulls } of readColumn(Status, file, "status")) {
    for (const [key, count] of [...values.counts(), [null, nulls] as const]) {
      totals.set(key, (totals.get(key) ?? 0) + count);
    }
  }
  return JSON.stringify([...totals]);
}

const folder = await mkdtemp(join(tmpdir(), "enumwire-"));
try {
  const path = join(folder, "orders.parquet");
  const duckdb = await (await DuckDBInstance.create()).connect();
  await duckdb.run(`COPY (${ORDERS}) TO $1 (FORMAT parquet)`, [path]);
  console.log("enumwire:", countStatuses(new Uint8Array(await readFile(path)).buffer));

  const query = "SELECT status, count(*)::INTEGER FROM read_parquet($1) GROUP BY 1 ORDER BY 1";
  const counts = await duckdb.runAndReadAll(query, [path]);
  console.log("DuckDB:  ", JSON.stringify(counts.getRows()));
} finally {
  await rm(folder, { recursive: true });
}
