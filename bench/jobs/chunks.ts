// Input in chunks, and the two ways in which a loop gets across their ends.

import { sequence } from "../data.js";
import { type Answer, type Contest, side } from "../job.js";

/** In Node, where streams give Buffers, which are also the quickest to join. */
const NodeBuffer: typeof Buffer | undefined = globalThis.Buffer;

export function chunkOf(buffer: ArrayBufferLike, start: number, length: number): Uint8Array {
  return NodeBuffer?.from(buffer, start, length) ?? new Uint8Array(buffer, start, length);
}

export function cut({ buffer, length }: Uint8Array, size: number): Uint8Array[] {
  return sequence(Math.ceil(length / size), 0).map((i) =>
    chunkOf(buffer, i * size, Math.min(size, length - i * size)),
  );
}

export function joined(parts: readonly Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
  }
  return bytes;
}

function join(rest: Uint8Array, chunk: Uint8Array): Uint8Array {
  if (NodeBuffer) return NodeBuffer.concat([rest, chunk]);
  const bytes = new Uint8Array(rest.length + chunk.length);
  bytes.set(rest);
  bytes.set(chunk, rest.length);
  return bytes;
}

/** Takes the whole records or messages from `at` to `end`, and returns where it stopped. */
export type Walk = (bytes: Uint8Array, at: number, end: number) => number;

export interface Loop<Result> {
  /** The most bytes in a record or a message. */
  readonly longest: number;
  readonly walk: Walk;
  readonly tunedWalk?: Walk;
  start(): void;
  finish(): Result;
  read(result: Result): Answer;
}

/**
 * The ordinary loop joins each chunk to what the last one left. The tuned one copies only the message that
 * two chunks share, and so needs chunks that are no shorter than that. The chunks hold `length` messages.
 */
export function loopsOver<Result>(
  chunks: readonly Uint8Array[],
  length: number,
  { longest, walk, tunedWalk = walk, start, finish, read }: Loop<Result>,
): Pick<Contest, "ordinary" | "tuned"> {
  const chunksFor = (count: number): number => Math.ceil((chunks.length * count) / length);
  const [seam] = cut(new Uint8Array(2 * longest), 2 * longest);
  const joining = (count: number): Result => {
    start();
    let rest = seam.subarray(0, 0);
    for (let i = 0, end = chunksFor(count); i < end; i++) {
      const bytes = rest.length > 0 ? join(rest, chunks[i]) : chunks[i];
      rest = bytes.subarray(walk(bytes, 0, bytes.length));
    }
    return finish();
  };
  const carrying = (count: number): Result => {
    start();
    for (let i = 0, held = 0, end = chunksFor(count); i < end; i++) {
      const chunk = chunks[i];
      let at = 0;
      if (held > 0) {
        const taken = Math.min(longest, chunk.length);
        for (let k = 0; k < taken; k++) seam[held + k] = chunk[k];
        at = tunedWalk(seam, 0, held + taken) - held;
      }
      at = tunedWalk(chunk, at, chunk.length);
      for (held = 0; at < chunk.length; ) seam[held++] = chunk[at++];
    }
    return finish();
  };
  const reading = (result: Awaited<Result>): Answer => read(result as Result);
  return { ordinary: side(joining, reading), tuned: [side(carrying, reading)] };
}

export function pushAll<Rows>(
  running: { push(chunk: Uint8Array): void; end(): Rows },
  chunks: readonly Uint8Array[],
): Rows {
  for (const chunk of chunks) running.push(chunk);
  return running.end();
}

// A tuned loop makes no DataView for a small chunk, which would take longer than its few reads save.

export const bigU16 = (bytes: Uint8Array, at: number): number => (bytes[at] << 8) | bytes[at + 1];

export const bigU32 = (bytes: Uint8Array, at: number): number =>
  ((bigU16(bytes, at) << 16) | bigU16(bytes, at + 2)) >>> 0;

export const littleU32 = (bytes: Uint8Array, at: number): number =>
  (bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24)) >>> 0;
