// parquet.ts FILE COLUMN: counts the strings of a Parquet column, and asks DuckDB the same.
// With no arguments, it has DuckDB write a sample, and checks that against an enum.

import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { closedEnum, type Enum, openEnum } from "enumwire";
import { namesIn, readColumn } from "./parquet-column.js";

const Status = closedEnum(["Cancelled", "Open", "Returned", "Shipped"], { name: "Status" });

/** Three row groups, with long repeats, mixed stretches and nulls. */
const ORDERS = `
  SELECT CASE WHEN n % 1000 = 0 THEN NULL WHEN n < 150000 THEN 'Shipped'
    ELSE ['Open', 'Shipped', 'Returned', 'Open', 'Cancelled'][1 + n * n % 13 % 5] END AS status
  FROM range(300000) AS orders(n)`;

function countsOf(Names: Enum, file: ArrayBuffer, name: string): [unknown, number][] {
  const totals = new Map<unknown, number>([...Names.names, null].map((key) => [key, 0]));
  for (const { values, nulls } of readColumn(Names, file, name)) {
    for (const [key, count] of [...values.counts(), [null, nulls] as const]) {
      totals.set(key, (totals.get(key) ?? 0) + count);
    }
  }
  return [...totals].filter(([, count]) => count > 0);
}

const duckdb = await (await DuckDBInstance.create()).connect();

async function report(path: string, name: string, known?: Enum): Promise<void> {
  const file = new Uint8Array(await readFile(path)).buffer;
  const Names = known ?? openEnum(namesIn(file, name).sort(), { repr: "u16", name });
  console.log("enumwire:", JSON.stringify(countsOf(Names, file, name)));

  const column = `"${name.replaceAll('"', '""')}"`;
  const sql = `SELECT ${column}, count(*)::INTEGER FROM read_parquet($1) GROUP BY 1 ORDER BY 1`;
  console.log("DuckDB:  ", JSON.stringify((await duckdb.runAndReadAll(sql, [path])).getRows()));
}

async function reportOnSample(): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), "enumwire-"));
  try {
    const path = join(folder, "orders.parquet");
    await duckdb.run(`COPY (${ORDERS}) TO $1 (FORMAT parquet)`, [path]);
    await report(path, "status", Status);
  } finally {
    await rm(folder, { recursive: true });
  }
}

const [path, name] = process.argv.slice(2);
await (path ? report(path, name) : reportOnSample());
