import * as enumwire from "enumwire";
import { CHECK_LENGTH, check, type Job, judge } from "../job.js";
import type { Row } from "../result.js";

export function jobRow({ label, length, floor, prepare }: Job): Row {
  return async ({ isCheck, isBrief }) => {
    const contest = prepare(enumwire, isCheck ? CHECK_LENGTH : length);
    if (isCheck) return check(contest, CHECK_LENGTH).then(() => []);
    const { ms, ordinary, tuned, onJs, copies } = await judge(contest, length, !isBrief);
    const more = { "x ordinary": ordinary, ms, copies, "x ordinary on JS": onJs };
    return [{ label, figure: tuned, unit: "x the fastest loop", atLeast: floor, more }];
  };
}
