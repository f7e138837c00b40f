import assert from "node:assert/strict";
import { once } from "node:events";
import { inspect } from "node:util";
import { deserialize, serialize } from "node:v8";
import { Worker } from "node:worker_threads";
import { closedEnum, columnOf, decode, encode, openEnum } from "enumwire";
import { expect, test } from "vitest";
import { computed, reactive, readonly, ref } from "vue";
import { thrown } from "../support/helpers.js";

const S = openEnum({ Clay: 10, Sand: 20 }, { name: "S" });
const make = (engine) => decode(S, [20, 70, 10, 99], { engine });

test("node:assert tells columns apart, and its diff shows why", () => {
  const diff = (a, b) => thrown(() => assert.deepStrictEqual(a, b)).message;
  expect(diff(decode(S, [10, 70]), decode(S, [10, 99]))).toMatch(/\+ +70\n- +99/);
  const [buy, sell] = [
    ["Buy", "Sell"],
    ["Sell", "Buy"],
  ].map((names) => decode(closedEnum(names), [0, 1]));
  expect(diff(buy, sell)).toMatch(/[+-] +'(Buy|Sell)'/);
  assert.deepStrictEqual(make("js"), make("wasm"));
  assert.deepStrictEqual(make().slice(2, 3), decode(S.closed(), [10]));
});

test.each([false, true])("a column goes to a worker and back (transfer: %s)", async (transfers) => {
  const code = `
    const { parentPort } = require("node:worker_threads");
    parentPort.once("message", async (clone) => {
      const { columnOf, openEnum } = await import("enumwire");
      parentPort.postMessage(columnOf(openEnum({ Sand: 20, Clay: 10 }), clone).slice(1));
    });`;
  const worker = new Worker(code, { eval: true });
  const column = make();
  worker.postMessage(column, transfers ? [column.indices.buffer] : []);
  const [reply] = await once(worker, "message");
  assert.deepStrictEqual(columnOf(S, reply), decode(S, [70, 10, 99]));
  expect(inspect(column).includes("detached")).toBe(transfers);
});

test("a clone survives V8's storage format, which IndexedDB uses", () => {
  assert.deepStrictEqual(columnOf(S, deserialize(serialize(make()))), make());
});

test("a column works in Vue's reactive state", () => {
  const state = ref(make());
  const sand = computed(() => state.value.counts().get("Sand"));
  expect(sand.value).toBe(1);
  state.value = decode(S, new Uint8Array(100).fill(20));
  expect(sand.value).toBe(100);
  for (const column of [reactive(make()), readonly(make()), reactive({ inner: make() }).inner]) {
    expect([column.enum === S, ...column.mask(70)]).toEqual([true, 0, 1, 0, 0]);
    expect(encode(S, column)).toEqual(Uint8Array.of(20, 70, 10, 99));
    assert.deepStrictEqual(column.slice(), make());
  }
});

test("varints written into a Buffer come back as a Buffer", () => {
  expect(encode(S, ["Clay"], { encoding: "varint", into: Buffer.alloc(4) }).toString("hex")).toBe(
    "0a",
  );
});
