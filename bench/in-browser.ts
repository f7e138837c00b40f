// Runs the job that the page's address names. ./browser.ts says how the result gets out.

import * as enumwire from "enumwire";
import { check, judge, lengthFor } from "./contest.js";
import { JOBS } from "./jobs/index.js";

export function main(): number | null {
  const query = new URLSearchParams(location.search);
  const isCheck = query.has("check");
  const length = lengthFor(isCheck);
  const contest = JOBS[query.get("job") ?? ""].prepare(enumwire, length);
  check(contest, length);
  const info = enumwire.engineInfo();
  if (info.engine === "js") throw new Error(info.reason);
  return isCheck ? null : judge(contest, length).speed;
}
