import { PGlite } from "@electric-sql/pglite";
import { decode, openEnum } from "enumwire";
import { expect, test } from "vitest";
import { ENGINES } from "../support/helpers.js";

test("variants survive a smallint column, one by one and in bulk", async ({ onTestFinished }) => {
  const State = openEnum({ Void: -1, Paid: 2, Sent: 300 }, { repr: "i16" });
  const variants = ["Paid", State.from(777), "Void", "Sent"];
  const db = new PGlite();
  onTestFinished(() => db.close());
  await db.exec("create table orders (id serial, state smallint)");
  for (const variant of variants) {
    await db.query("insert into orders (state) values ($1)", [State.toValue(variant)]);
  }

  const { rows } = await db.query("select state from orders order by id");
  const states = rows.map((row) => row.state);
  expect(states).toEqual([2, 777, -1, 300]);
  expect(states.map(State.from)).toEqual(variants);

  const packed = await db.query("select string_agg(int2send(state), '' order by id) b from orders");
  for (const engine of ENGINES) {
    expect(decode(State, states, { engine }).toArray()).toEqual(variants);
    expect(decode(State, packed.rows[0].b, { endian: "big", engine }).toArray()).toEqual(variants);
  }
});
