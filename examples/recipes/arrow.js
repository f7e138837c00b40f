// A column as an Apache Arrow dictionary vector: the way into DuckDB, Polars or Spark.

import * as arrow from "apache-arrow";
import { decode, openEnum } from "enumwire";

const Surface = openEnum({ Unclassified: 1, Ground: 2, Water: 9 });
const column = decode(Surface, Uint8Array.of(2, 65, 9, 2, 66));

// The dictionary is the names, then one entry at `unknownIndex` for all unknowns. An enum of over
// 255 variants has 16-bit indices, and needs `arrow.Uint16` here.
const surface = arrow.makeData({
  type: new arrow.Dictionary(new arrow.Utf8(), new arrow.Uint8()),
  dictionary: arrow.vectorFromArray([...Surface.names, "Unknown"], new arrow.Utf8()),
  data: column.indices,
});
console.log("Shares the indices:", surface.values.buffer === column.indices.buffer);

// A second column keeps each value, so that unknowns stay apart.
const table = new arrow.Table({
  surface: arrow.makeVector(surface),
  code: arrow.makeVector(column.toValues()),
});

const ipc = arrow.tableToIPC(table, "file");
for (const row of arrow.tableFromIPC(ipc)) console.log(row.surface, row.code);
