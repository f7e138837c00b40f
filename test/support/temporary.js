import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";

/** A path in a folder that lasts as long as the test. With `bytes`, the file is written. */
export function temporary(name, bytes) {
  const folder = mkdtempSync(join(tmpdir(), "enumwire-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  if (bytes !== undefined) writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}
