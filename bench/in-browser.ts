// Runs the job that the page's address names. ./browser.ts says how the result gets out.

import * as enumwire from "enumwire";
import { CHECK_LENGTH, check, judge } from "./job.js";
import { JOBS } from "./jobs/index.js";

// The peers are a package of their own, in which this name does not resolve.
export { enumwire };

export async function main(): Promise<number | null> {
  const info = enumwire.engineInfo();
  if (info.engine === "js") throw new Error(info.reason);
  const query = new URLSearchParams(location.search);
  if (!query.has("job")) {
    for (const job of Object.values(JOBS))
      await check(job.prepare(enumwire, CHECK_LENGTH), CHECK_LENGTH);
    return null;
  }
  const { prepare, length } = JOBS[query.get("job") ?? ""];
  return (await judge(prepare(enumwire, length), length, false)).tuned;
}
