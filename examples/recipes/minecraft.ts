// Counts the blocks of a Minecraft section, 16 by 16 by 16, as Java Edition 1.16 and later store it.
// Give it a JSON file of `{ palette, hex }`, the names and the words from the chunk's NBT data.

import { readFileSync } from "node:fs";
import { closedEnum, decode, type LayoutOptions } from "enumwire";

const BLOCKS = 4096;

/** Big-endian 64-bit words, each with as many whole values as fit. One name alone needs no words. */
function layoutOf(paletteSize: number, bytes: number): LayoutOptions {
  if (paletteSize === 1 && bytes === 0) return { encoding: "bitpacked", bitWidth: 0 };
  const bitWidth = Math.max(4, Math.ceil(Math.log2(paletteSize)));
  const rowLength = Math.floor(64 / bitWidth);
  const expected = 8 * Math.ceil(BLOCKS / rowLength);
  if (bytes !== expected) {
    const cause = bytes === 512 * bitWidth ? ". Values cross words, as they did before 1.16" : "";
    throw new Error(`A palette of ${paletteSize} needs ${expected} bytes, not ${bytes}${cause}`);
  }
  return { encoding: "bitpacked", bitWidth, wire: "u64", endian: "big", rowLength, rowStride: 8 };
}

/** Stone up to half the height, under a layer of logs that lie two ways, and then air. */
const sample = {
  palette: ["minecraft:air", "minecraft:stone", "minecraft:oak_log", "minecraft:oak_log"],
  hex: "11".repeat(1024) + "23".repeat(128) + "00".repeat(896),
};

const [path] = process.argv.slice(2);
const { palette, hex = "" }: { palette: string[]; hex?: string } = path
  ? JSON.parse(new TextDecoder().decode(readFileSync(path)))
  : sample;
if (!/^([0-9a-f]{16})*$/i.test(hex)) throw new Error("hex must have 16 digits for each word");
const words = Buffer.from(hex, "hex");

// A palette repeats a name for each state of the block, and the dictionary makes them one variant.
const Block = closedEnum([...new Set(palette)], { repr: "u16", name: "Block" });
const layout = layoutOf(palette.length, words.length);
const blocks = decode(Block, words, { ...layout, count: BLOCKS, dictionary: palette });

for (const [block, count] of blocks.counts()) console.log(block, count);
const [x, y, z] = [13, 8, 4];
console.log(`At ${x}, ${y}, ${z}:`, blocks.at(256 * y + 16 * z + x));
