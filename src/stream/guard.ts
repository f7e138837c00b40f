import type { Decoder } from "../decode/types.js";

/** Anything that is fed chunks, and then ended. */
export interface Consumer<Part, Last> {
  push(chunk: unknown): Part;
  end(): Last;
}

/** Stops a consumer for good at its end, or at its first error. */
export class Guard<Part, Last> {
  private state: "ready" | "busy" | "ended" | "failed" = "ready";
  private cause: unknown = undefined;
  private readonly consumer: Consumer<Part, Last>;
  /** What errors call it. */
  private readonly noun: string;

  constructor(consumer: Consumer<Part, Last>, noun: string) {
    this.consumer = consumer;
    this.noun = noun;
  }

  push(chunk: unknown): Part {
    this.begin();
    try {
      const part = this.consumer.push(chunk);
      this.state = "ready";
      return part;
    } catch (error) {
      throw this.fail(error);
    }
  }

  end(): Last {
    this.begin();
    try {
      const last = this.consumer.end();
      this.state = "ended";
      return last;
    } catch (error) {
      throw this.fail(error);
    }
  }

  /** For other work of the consumer's, whose error stops it too. */
  attempt<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw this.fail(error);
    }
  }

  /** Throws after an error. */
  requireSound(): void {
    if (this.state !== "failed") return;
    throw new Error(`The ${this.noun} has failed; create a new one`, { cause: this.cause });
  }

  /** Returns the error. */
  private fail(error: unknown): unknown {
    this.state = "failed";
    this.cause = error;
    return error;
  }

  private begin(): void {
    const { state, noun } = this;
    if (state !== "ready") {
      this.requireSound();
      throw new Error(
        state === "ended"
          ? `The ${noun} has ended; create a new one`
          : `The ${noun} is still reading a chunk, so its own callback cannot feed or end it`,
      );
    }
    this.state = "busy";
  }
}

/** The members that a caller gets. They need no `this`, so they can be handed on as callbacks. */
export function membersOf<Part, Last>(guard: Guard<Part, Last>): Consumer<Part, Last> {
  return { push: (chunk) => guard.push(chunk), end: () => guard.end() };
}

export function guardDecoder<C>(decoder: Decoder<C, unknown>): Decoder<C, unknown> {
  return membersOf(new Guard(decoder, "decoder"));
}
