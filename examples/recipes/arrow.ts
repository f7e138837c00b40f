// A column as an Apache Arrow dictionary, through Arrow's IPC stream form and back.

import { Table, tableFromIPC, tableToIPC } from "apache-arrow";
import { decode, openEnum } from "enumwire";
import { batchMaker } from "./arrow-batches.js";

const Surface = openEnum({ Unclassified: 1, Ground: 2, Water: 9 });
const column = decode(Surface, Uint8Array.of(2, 65, 9, 2, 66));

const batch = batchMaker(Surface, "surface")(column);
console.log("Shares the indices:", batch.data.children[0].values.buffer === column.indices.buffer);

const ipc = tableToIPC(new Table(batch), "stream");
for (const row of tableFromIPC(ipc)) console.log(row.surface, row.code);
