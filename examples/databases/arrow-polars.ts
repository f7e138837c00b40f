// Loads an Arrow stream into Polars, and queries it.

import { readFile } from "node:fs/promises";
import pl from "nodejs-polars";
import { withSurveyFile } from "./survey-stream.js";

await withSurveyFile(async (path) => {
  const counts = pl
    .readIPCStream(await readFile(path))
    .groupBy(["surface", "code"])
    .agg(pl.col("code").count().alias("points"))
    .sort("code");
  for (const { surface, code, points } of counts.toRecords()) console.log(surface, code, points);
});
