// Conditions that are a list of any length. The loops start from the same list.

import { bytesOf, draw, scattered, seeded, sequence, tableOf } from "../data.js";
import { asItIs, type Job, side } from "../job.js";

/** One id in ten is on the list, and the others are noise. */
export function listOfNumbers(items: number): Job["prepare"] {
  return ({ query }, length) => {
    const wanted = scattered(items, 2 ** 32).reverse();
    const random = seeded();
    const id = new Uint32Array(length).map(() =>
      random(10) === 0 ? wanted[random(items)] : random(2 ** 32) ^ 1,
    );
    const found = new Uint32Array(length);
    const loop = (count: number): Uint32Array => {
      const set = new Set(wanted);
      let size = 0;
      for (let i = 0; i < count; i++) if (set.has(id[i])) found[size++] = i;
      return found.slice(0, size);
    };
    return {
      inputs: [bytesOf(id)],
      ours: (engine) =>
        side(() => query({ id }, { engine }).where({ id: wanted }).positions(), asItIs),
      ordinary: side(loop, asItIs),
    };
  };
}

const NAMES = 40_000;

export function listOfNames(items: number): Job["prepare"] {
  return ({ openEnum, query, scan }, length) => {
    const table = tableOf(sequence(NAMES));
    const Station = openEnum(table, { repr: "u16" });
    const wanted = scattered(items, NAMES).map((index) => `V${index}`);
    const stations = new Uint16Array(draw(sequence(NAMES), length));
    const found = new Uint32Array(length);
    const loop = (count: number): Uint32Array => {
      const marks = new Uint8Array(65_536);
      for (const name of wanted) marks[table[name]] = 1;
      let size = 0;
      for (let i = 0; i < count; i++) if (marks[stations[i]] === 1) found[size++] = i;
      return found.slice(0, size);
    };
    return {
      inputs: [bytesOf(stations)],
      ours: (engine) =>
        side(
          () =>
            query({ station: scan(Station, stations) }, { engine })
              .where({ station: wanted })
              .positions(),
          asItIs,
        ),
      ordinary: side(loop, asItIs),
    };
  };
}
