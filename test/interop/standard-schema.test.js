import { sValidator } from "@hono/standard-validator";
import { Hono } from "hono";
import { expect, test } from "vitest";
import { Open } from "../support/helpers.js";

test("Hono validates request bodies with an enum", async () => {
  const app = new Hono().post("/", sValidator("json", Open), (c) => c.json(c.req.valid("json")));
  const headers = { "content-type": "application/json" };
  // `request` calls the app directly, with no network.
  const post = (data) => app.request("/", { method: "POST", headers, body: JSON.stringify(data) });

  expect(await (await post(1)).json()).toBe("B");
  expect(await (await post("Unknown (9)")).json()).toBe(9);
  const refused = await post("b");
  expect(refused.status).toBe(400);
  expect((await refused.json()).error[0].message).toMatch(/did you mean "B"/);
});
