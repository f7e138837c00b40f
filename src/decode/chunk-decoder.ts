import { checkOptions } from "../base/options.js";
import { toBytes } from "../base/views.js";
import type { IndexColumn } from "../column/column.js";
import { type HiddenOrigin, originOf } from "../column/origin.js";
import { type Engine, indexArrayOf } from "../engine/engine.js";
import { type EngineChoice, engineFor, resolveEngine } from "../engine/select.js";
import { definitionOf } from "../enum/definition.js";
import { requireOneCall } from "../layout/input.js";
import { resolveLayout } from "../layout/layout.js";
import { MAX_VARINT_BYTES } from "../layout/varint.js";
import { ColumnBuilder } from "./column-builder.js";
import { type Policy, resolvePolicy, STREAM_OPTIONS } from "./options.js";
import { Reader, refusalError } from "./reader.js";

/** No value is longer, so this many bytes complete any value that a chunk left unfinished. */
const SEAM_BYTES = MAX_VARINT_BYTES;

const NO_BYTES = new Uint8Array(0);

/** A reader, plus the start of a value that the last chunk cut off. */
export class ChunkDecoder {
  private readonly reader: Reader;
  private readonly policy: Policy;
  private readonly choice: EngineChoice;
  private readonly origin: HiddenOrigin;
  private received = 0;
  /** The bytes from the start of the next value up to `received`. */
  private carried = NO_BYTES;

  constructor(enumeration: unknown, given: unknown) {
    const def = definitionOf(enumeration);
    const options = checkOptions(given, STREAM_OPTIONS);
    this.policy = resolvePolicy(def, options.onUnknown);
    this.choice = resolveEngine(options.engine);
    this.origin = originOf(enumeration, this.choice);
    this.reader = new Reader(def, resolveLayout(options, def.type));
  }

  push(chunk: unknown): IndexColumn {
    const { reader, carried, received } = this;
    const bytes = toBytes(chunk, "A chunk");
    const most = reader.available(received + bytes.length);
    const engine = engineFor(this.choice, most, reader.layout.stride);
    const count = reader.countIn(engine, bytes, received);
    requireOneCall(count);
    const builder = new ColumnBuilder(reader, this.policy, new (indexArrayOf(reader.def))(count));
    if (carried.length > 0) {
      const seam = Uint8Array.of(...carried, ...bytes.subarray(0, SEAM_BYTES));
      this.read(engine, seam, received - carried.length, builder);
    }
    // If the next value still starts in an earlier chunk, the seam has taken all of this one.
    if (reader.next >= received) this.read(engine, bytes, received, builder);
    this.received += bytes.length;
    return builder.finish(this.origin);
  }

  end(): void {
    this.reader.finish(this.received);
  }

  private read(engine: Engine, bytes: Uint8Array, base: number, builder: ColumnBuilder): void {
    const { reader } = this;
    const refused = reader.read(engine, bytes, base, builder);
    if (refused) throw refusalError(reader.def, refused);
    const from = reader.next - base;
    // A copy, since the caller may reuse the chunk.
    const isCut = !reader.isDone && from < bytes.length;
    this.carried = isCut ? bytes.slice(from) : NO_BYTES;
  }
}
