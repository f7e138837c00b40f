/** Reads a source once, from start to end, so the source may be a pipe. */
export class ByteReader {
  private readonly chunks: AsyncIterator<Uint8Array>;
  private held: Buffer = Buffer.alloc(0);

  constructor(source: AsyncIterable<Uint8Array>) {
    this.chunks = source[Symbol.asyncIterator]();
  }

  /** The next `length` bytes, or all that are left. They stay unread. */
  async peek(length: number): Promise<Buffer> {
    const parts: Uint8Array[] = [this.held];
    for (let size = this.held.length; size < length; ) {
      const { done, value } = await this.chunks.next();
      if (done) break;
      parts.push(value);
      size += value.length;
    }
    if (parts.length > 1) this.held = Buffer.concat(parts);
    return this.held.subarray(0, length);
  }

  /** Reads exactly `length` bytes. `what` names them, for the error if the file is too short. */
  async read(length: number, what: string): Promise<Buffer> {
    const bytes = await this.peek(length);
    if (bytes.length < length) throw new Error(`The file ends before ${what} does`);
    this.held = this.held.subarray(length);
    return bytes;
  }

  /** All the bytes that have not been read. */
  async *rest(): AsyncGenerator<Uint8Array> {
    yield this.held;
    yield* { [Symbol.asyncIterator]: () => this.chunks };
  }
}
