// Passes over a file, with their progress and errors. Opening a file and redrawing one are separate
// readings, so that neither cancels the other.

import type { Header } from "../las/header.js";

/** The page can paint and take input between chunks. */
const CHUNK_BYTES = 2 ** 22;

const progress = document.getElementById("progress") as HTMLProgressElement;
const banner = document.getElementById("error") as HTMLElement;
const [alert, closer] = banner.children;

closer.addEventListener("click", () => {
  banner.hidden = true;
});

export async function readBytes(file: Blob, start: number, end: number): Promise<Uint8Array> {
  return new Uint8Array(await file.slice(start, end).arrayBuffer());
}

export class Reading {
  /** How much of the file has been read, from 0 to 1. It is undefined between passes. */
  share: number | undefined = undefined;
  private controller = new AbortController();

  /** Starts a pass, and cancels the last. An error is shown with the file's name. */
  async start(file: File, work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    this.cancel();
    const { signal } = this.controller;
    banner.hidden = true;
    this.report(0);
    try {
      await work(signal);
    } catch (error) {
      if (signal.aborted) return;
      alert.textContent = `${file.name}: ${(error as Error).message}`;
      banner.hidden = false;
    }
    if (!signal.aborted) this.report(undefined);
  }

  cancel(): void {
    this.controller.abort();
    this.controller = new AbortController();
    this.report(undefined);
  }

  async *chunksOf(
    file: Blob,
    { start, end }: Header,
    signal: AbortSignal,
  ): AsyncGenerator<Uint8Array> {
    for (let at = start; at < end; at += CHUNK_BYTES) {
      const chunk = await readBytes(file, at, Math.min(at + CHUNK_BYTES, end)).catch((cause) => {
        // Its header could be read. A browser refuses a file once that changes, but blames permissions.
        throw new Error("the file has changed or moved since it was opened; open it again", {
          cause,
        });
      });
      signal.throwIfAborted();
      this.report((at - start) / (end - start));
      yield chunk;
    }
  }

  private report(share: number | undefined): void {
    this.share = share;
    const shown = opening.share ?? redrawing.share;
    Object.assign(progress, { hidden: shown === undefined, value: shown ?? 0 });
  }
}

export const opening: Reading = new Reading();
export const redrawing: Reading = new Reading();
