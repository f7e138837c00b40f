import { throwAny } from "../base/errors.js";
import { arrayClassOf, recordBytes } from "../base/views.js";
import type { Filter } from "../read/filter.js";
import type { ValueReader } from "../read/inputs.js";
import type { StreamReader } from "../read/reader.js";
import type { Answer } from "../read/run.js";
import { Stream } from "./stream.js";

/** What a caller feeds with chunks, and then ends. */
export interface Consumer<Part, Last> {
  push(chunk: unknown): Part;
  end(): Last;
}

/** A decoder or a running query, behind its guard. */
export interface ChunkReader<Part, Last> {
  push(chunk: Uint8Array): Part;
  end(): Last;
  /** What errors call it. */
  readonly noun: string;
  /** The bytes of a chunk. It throws on a chunk of the wrong kind. */
  bytesOf(chunk: unknown, subject: string): Uint8Array;
  /** Once a call that gives rows has thrown: what it would have given for the rows before the fault. */
  partial(call: "push" | "end"): unknown;
}

/** Stops a reader for good at its end, or at its first fault. */
export class Guard<Part, Last> {
  private state: "ready" | "busy" | "ended" | "failed" = "ready";
  private cause: unknown = undefined;
  private readonly reader: ChunkReader<Part, Last>;

  constructor(reader: ChunkReader<Part, Last>) {
    this.reader = reader;
  }

  push(given: unknown): Part {
    this.requireReady();
    // A chunk of the wrong kind is no fault of the stream, which goes on. The usual kind needs no view yet.
    const isUsual = arrayClassOf(given) === "Uint8Array" && (given as Uint8Array).length > 0;
    const chunk = isUsual ? (given as Uint8Array) : this.reader.bytesOf(given, "A chunk");
    this.state = "busy";
    try {
      const part = this.reader.push(chunk);
      this.state = "ready";
      return part;
    } catch (error) {
      throw withPartial(this.fail(error), this.reader.partial("push"));
    }
  }

  end(): Last {
    this.requireReady();
    this.state = "busy";
    try {
      const last = this.reader.end();
      this.state = "ended";
      return last;
    } catch (error) {
      throw withPartial(this.fail(error), this.reader.partial("end"));
    }
  }

  /** For other work of the reader's, whose error stops it too. */
  attempt<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw this.fail(error);
    }
  }

  /** Returns the error. */
  private fail(error: unknown): unknown {
    this.state = "failed";
    this.cause = error;
    return error;
  }

  private requireReady(): void {
    const { state, cause } = this;
    if (state === "ready") return;
    const { noun } = this.reader;
    if (state === "failed") throw new Error(`The ${noun} has failed; create a new one`, { cause });
    if (state === "ended") throw new Error(`The ${noun} has ended; create a new one`);
    throw new Error(
      `The ${noun} is still reading a chunk, so its own callback cannot feed or end it`,
    );
  }
}

/** The property is not enumerable, or logging the error would print every row. A callback may throw anything. */
function withPartial(error: unknown, value: unknown): unknown {
  const property = { value, configurable: true, writable: true };
  if (value !== undefined && Object(error) === error)
    Reflect.defineProperty(error as object, "partial", property);
  return error;
}

/** The members that a caller gets. They need no `this`, so they can be handed on as callbacks. */
export function membersOf<Part, Last>(guard: Guard<Part, Last>): Consumer<Part, Last> {
  return { push: (chunk) => guard.push(chunk), end: () => guard.end() };
}

/** Gives an answer for the rows that each chunk completes. */
export function answering<Part>(
  reader: StreamReader,
  sink: Answer<Part>,
  filters?: readonly Filter[],
): ChunkReader<Part, Part> {
  const stream = new Stream(reader, sink, filters);
  return {
    noun: "query",
    bytesOf: recordBytes,
    push(chunk) {
      stream.read(chunk);
      return sink.finish();
    },
    end() {
      stream.readLast();
      return sink.finish();
    },
    partial: () => sink.finish(),
  };
}

/** The same for a decoder, which holds no row back and so gives none at its end. */
export function decoding<Part>(reader: ValueReader, sink: Answer<Part>): ChunkReader<Part, void> {
  return {
    ...answering(reader, sink),
    noun: "decoder",
    end: () => throwAny(reader.faultAtEnd()),
    partial: (call) => (call === "push" ? sink.finish() : undefined),
  };
}
