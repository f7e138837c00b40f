// The bytes of a file that is plain, gzip or Zstandard. Its first bytes tell which.

import { pipeline, type Transform } from "node:stream";
import zlib from "node:zlib";
import { ByteReader } from "./byte-reader.js";

type Chunks = AsyncIterable<Uint8Array>;

const OPTIONS = { chunkSize: 2 ** 18 };
const [GZIP, ZSTD, ZSTD_SKIPPABLE] = [/^1f8b/, /^28b52ffd/, /^5.2a4d18/];

const magicOf = async (input: ByteReader): Promise<string> => (await input.peek(4)).toString("hex");

/** An error of either stream reaches whoever reads the result, so the callback has nothing to do. */
const through = (source: Chunks, step: Transform): Chunks => pipeline(source, step, () => {});

export async function* decompressed(source: Chunks): AsyncGenerator<Uint8Array> {
  const input = new ByteReader(source);
  const magic = await magicOf(input);
  if (GZIP.test(magic)) yield* through(input.rest(), zlib.createGunzip(OPTIONS));
  else if (ZSTD.test(magic) || ZSTD_SKIPPABLE.test(magic)) yield* unzstd(input);
  else yield* input.rest();
}

/** Node's decoder reports neither a frame that is cut short nor a second frame, so we find the frames. */
async function* unzstd(input: ByteReader): AsyncGenerator<Uint8Array> {
  const { createZstdDecompress } = zlib as { createZstdDecompress?(options: object): Transform };
  if (!createZstdDecompress) {
    throw new Error(`Node ${process.version} has no zstd. Unpack the file first, with zstd -d`);
  }
  for (let magic = await magicOf(input); magic !== ""; magic = await magicOf(input)) {
    if (ZSTD.test(magic)) yield* through(frameOf(input), createZstdDecompress(OPTIONS));
    else if (!ZSTD_SKIPPABLE.test(magic)) throw new Error("A zstd frame is followed by junk");
    else await readPart(input, (await readPart(input, 8)).readUInt32LE(4));
  }
}

const readPart = (input: ByteReader, length: number): Promise<Buffer> =>
  input.read(length, "its last zstd frame");

/** The header, blocks and checksum of one frame, as in section 3.1.1 of RFC 8878. */
async function* frameOf(input: ByteReader): AsyncGenerator<Uint8Array> {
  const start = await readPart(input, 5);
  const flags = start[4];
  const windowBytes = flags & 32 ? 0 : 1;
  const [dictionaryBytes, sizeBytes] = [
    [0, 1, 2, 4][flags & 3],
    [1 - windowBytes, 2, 4, 8][flags >> 6],
  ];
  yield Buffer.concat([start, await readPart(input, windowBytes + dictionaryBytes + sizeBytes)]);
  for (let isLast = false; !isLast; ) {
    const header = await readPart(input, 3);
    const bits = header.readUIntLE(0, 3);
    const isOneRepeatedByte = (bits & 6) === 2;
    yield Buffer.concat([header, await readPart(input, isOneRepeatedByte ? 1 : bits >> 3)]);
    isLast = (bits & 1) === 1;
  }
  if (flags & 4) yield await readPart(input, 4);
}
