// The Spark job, on two executors that are bound to loopback.

import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, inject, test } from "vitest";
import { REPO, run, SPARK_PYTHON } from "../tools.js";

const prefix = join(SPARK_PYTHON, "../..");
const home = run(SPARK_PYTHON, ["-c", "import pyspark; print(pyspark.__path__[0], end='')"]);
const settings = {
  "spark.ui.enabled": false,
  "spark.driver.host": "127.0.0.1",
  "spark.driver.bindAddress": "127.0.0.1",
  "spark.task.maxFailures": 1,
};

function submit(args = [], variables = {}) {
  const conf = Object.entries(settings).flatMap((setting) => ["--conf", setting.join("=")]);
  const job = ["--master", "local-cluster[2,1,1024]", ...conf, "examples/spark/job.py", ...args];
  const env = {
    JAVA_HOME: join(prefix, "lib/jvm"),
    SPARK_HOME: home,
    SPARK_SCALA_VERSION: "2.13",
    SPARK_LOCAL_IP: "127.0.0.1",
    PYSPARK_PYTHON: SPARK_PYTHON,
    ...variables,
  };
  const lines = run(join(home, "bin/spark-submit"), job, REPO, env).split("\n");
  return lines.filter((line) => line.startsWith('{"action"')).map((line) => JSON.parse(line));
}

const node = (command) => run("sh", ["-c", `node --import tsx examples/spark/${command}`], REPO);

function sample(name) {
  const path = join(inject("project"), name);
  node(`sample.ts > ${path}`);
  return path;
}

test("its result equals that of one process, with unknowns apart", () => {
  const path = sample("events.dbn");
  writeFileSync(`${path}.range`, JSON.stringify({ path, start: 128, end: 2 ** 40 }));
  const lines = node(`summarize.ts < ${path}.range`).trimEnd().split("\n");
  const alone = lines
    .map((line) => JSON.parse(line))
    .map((row) => ({ ...row, size: row.size.sum }));
  const rows = submit();
  expect(new Set(rows)).toEqual(new Set(alone));
  const unknowns = rows.filter(({ action }) => typeof action === "number");
  expect(unknowns.map(({ action, side, count }) => `${action} ${side} ${count}`)).toEqual([
    "88 Ask 2000",
    "88 Bid 3000",
    "89 Ask 2000",
    "89 Bid 3000",
  ]);
});

test("the tasks run the node on the driver's PATH, and leave out sizes that are null", () => {
  const folder = join(inject("project"), "own-node");
  mkdirSync(folder);
  const script = `#!/bin/sh\necho "$3" >> "${folder}/calls"\nexec "${process.execPath}" "$@"\n`;
  writeFileSync(join(folder, "node"), script, { mode: 0o755 });
  const path = sample("null.dbn");
  // The first two events are Adds of the sizes 1 and 2.
  writeFileSync(
    path,
    readFileSync(path)
      .subarray(0, 128 + 2 * 56)
      .fill(255, 128 + 32, 128 + 36),
  );
  const rows = submit([path], { PATH: folder + delimiter + process.env.PATH });
  expect(rows).toEqual([{ action: "Add", side: "Ask", count: 2, size: 2 }]);
  expect(readFileSync(join(folder, "calls"), "utf8")).toBe("summarize.ts\n".repeat(2));
});

test("a task that fails fails the job", () => {
  const path = sample("cut.dbn");
  writeFileSync(path, readFileSync(path).subarray(0, -1));
  expect(() => submit([path])).toThrow(/PIPE_FUNCTION_EXITED|exited with error code/);
});
