// The recipes that need a database. They have a package of their own, since those are large.

import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { bin, REPO, run } from "../tools.js";

const folder = join(REPO, "examples/databases");
const recipe = (name) => run(process.execPath, ["--import", "tsx", `${name}.ts`], folder);

beforeAll(() => void run("npm", ["ci"], folder));

test("they type-check", () => {
  expect(run(process.execPath, [bin("typescript", "tsc", REPO)], folder)).toBe("");
});

test("the counts of a Parquet column equal DuckDB's", () => {
  const [ours, theirs] = recipe("parquet")
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line.slice(line.indexOf("["))));
  expect(ours).toEqual(theirs);
  expect(theirs.map(([status]) => status)).toEqual([
    "Cancelled",
    "Open",
    "Returned",
    "Shipped",
    null,
  ]);
});

test.each(["duckdb", "polars"])("%s queries an Arrow stream, with unknowns kept apart", (name) => {
  expect(recipe(`arrow-${name}`)).toBe(
    "Ground 2 268990\nWater 9 30000\nUnknown 65 1000\nUnknown 66 10\n",
  );
});
