// The rows of jobs and shapes.

import * as enumwire from "enumwire";
import { type Contest, check, type Entry, judge, lengthFor, requireSame } from "../contest.js";
import { race } from "../measure.js";
import type { Result, Row } from "../result.js";
import { againstRival } from "../rivals/index.js";

/** `job` is the name by which the rivals in other languages know it. */
export function contestRow(entry: Entry, job?: string): Row {
  const { label, floor, mostCopies } = entry;
  return async ({ isCheck, other, rivals = {} }) => {
    const length = lengthFor(isCheck);
    const contest = entry.prepare(enumwire, length);
    check(contest, length);
    const againstRivals = (): Result[] =>
      Object.entries(job ? rivals : {}).map(([name, command]) => ({
        label: `  against ${name}`,
        figure: againstRival(command, job ?? "", contest, length, isCheck),
        unit: `x ${name}`,
      }));
    if (isCheck) return againstRivals();
    const { speed, ms, copies } = judge(contest, length);
    const ns = (ms * 1e6) / length;
    const results: Result[] = [
      { label, figure: speed, unit: "x plain JS", atLeast: floor, ns, copies },
    ];
    if (mostCopies) results.push({ label, figure: copies, unit: "copies", atMost: mostCopies });
    if (other) results.push(...(await againstOther(entry, other)));
    return [...results, ...againstRivals()];
  };
}

/** A build that cannot do the work gives no figure. */
export async function againstOther(
  { label, prepare }: Entry,
  url: string,
  length = lengthFor(false),
): Promise<Result[]> {
  const library = await import(url);
  let theirs: Contest["ours"];
  try {
    theirs = prepare(library, length).ours;
    theirs();
  } catch {
    return [];
  }
  // Made anew like theirs, since V8 treats the first closure of a function better than later ones.
  const { ours } = prepare(enumwire, length);
  requireSame(ours(), theirs());
  const figure = race([ours, theirs]).ratio(theirs, ours);
  return [{ label, figure, unit: "x the other build", atLeast: 0.9 }];
}
