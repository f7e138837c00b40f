// What the two recipes for workers share.

import { once } from "node:events";
import { Worker } from "node:worker_threads";

/** Runs a module in a thread, and gives what it posts. It rejects if the thread throws. */
export async function inThread<Reply>(moduleUrl: string, workerData: unknown): Promise<Reply> {
  // Node 20 needs tsx for TypeScript, and each thread needs its own.
  const [tsx, file] = [import.meta.resolve("tsx/esm/api"), moduleUrl].map((url) =>
    JSON.stringify(url),
  );
  const code = `import(${tsx}).then(({ tsImport }) => tsImport(${file}, ${file}))`;
  const [reply] = await once(new Worker(code, { eval: true, workerData }), "message");
  return reply;
}
