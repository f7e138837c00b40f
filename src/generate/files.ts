// The user's files, in and out.

import {
  existsSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { isAbsolute, relative } from "node:path";
import { getSystemErrorMap } from "node:util";
import { Failure } from "./refusal.js";

/** As in "no such file or directory". */
export function causeOf(error: unknown): string {
  const { errno = 0, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno)?.[1] ?? message;
}

/** A compiler's paths are absolute, but one below the working folder is shown from there. */
export function placeIn(file: string, line: number | undefined): string {
  const near = relative(".", file);
  return `${near.startsWith("..") || isAbsolute(near) ? file : near}:${line}`;
}

export function readBytes(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    throw new Failure(`Cannot read ${file}: ${causeOf(error)}`);
  }
}

/** Without a byte order mark, and with LF for CRLF. */
export function textOf(file: string, bytes: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes).replaceAll("\r\n", "\n");
  } catch {
    throw new Failure(`${file} is not in UTF-8; save it as that`);
  }
}

export function isSameFile(a: string, b: string): boolean {
  return existsSync(a) && statSync(a).isFile() && realpathSync(a) === realpathSync(b);
}

/** A reader sees the old file or the new one, and never a part. */
export function writeWhole(file: string, text: string): void {
  try {
    const old = statSync(file, { throwIfNoEntry: false });
    // A device or a pipe must not be replaced, and neither must a link.
    if (old && !old.isFile()) writeFileSync(file, text);
    else replace(old ? realpathSync(file) : file, text, old?.mode);
  } catch (error) {
    throw new Failure(`Cannot write ${file}: ${causeOf(error)}`);
  }
}

function replace(file: string, text: string, mode: number | undefined): void {
  const draft = `${file}.${process.pid}.tmp`;
  try {
    writeFileSync(draft, text, { mode });
    renameSync(draft, file);
  } finally {
    rmSync(draft, { force: true });
  }
}
