import type { Decoder } from "../decode/types.js";

/** The same decoder, but after an error or the end, further calls throw. */
export function guardDecoder<C>(decoder: Decoder<C, unknown>): Decoder<C, unknown> {
  let stopped: { why: string; cause?: unknown } | undefined;

  function guarded<T>(step: () => T): T {
    if (stopped) throw new Error(`The decoder has ${stopped.why}; create a new one`, stopped);
    try {
      return step();
    } catch (cause) {
      stopped = { why: "failed", cause };
      throw cause;
    }
  }

  return {
    push: (chunk) => guarded(() => decoder.push(chunk)),
    end() {
      guarded(() => decoder.end());
      stopped = { why: "ended" };
    },
  };
}
