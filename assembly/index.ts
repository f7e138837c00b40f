// The kernels take pointers and return counts. They allocate nothing and decide nothing: the heap is
// laid out in src/engine/heap.ts, and kernels are chosen in src/engine/wasm/.
//
// A "lane" is one little-endian integer in a packed array. `size` is its width in bytes.
//
// Most kernels work in whole blocks, and so run up to 64 lanes past `count`, into the free part of
// the stack. They must be safe on whatever lies there. Only those that report a count stop exactly.
//
// Hot loops are `do ... while`, so `count` is at least 1. V8 hoists nothing out of a loop body that
// might not run, and would redo every splat and shift on each turn.

export { bucketFloats, bucketIntegers, bucketLongs } from "./buckets";
export { checkMessages } from "./checksum";
export { countBytes, countFewBytes, countWideKeys, countWords, listCounts } from "./count";
export { expand, expandPairs, expandPlanes, patch } from "./expand";
export { intern } from "./intern";
export { renumber, toKeys, zipKeys } from "./keys";
export {
  highestByte,
  lookUpByte,
  lookUpConsecutive,
  lookUpDisplaced,
  lookUpSixteen,
  lookUpSixteens,
} from "./look-up-bytes";
export { lookUpDirect } from "./look-up-direct";
export { checkGuesses, hashToBytes } from "./look-up-few";
export { lookUpHash32, lookUpHash64 } from "./look-up-hash";
export { matchFloats, matchRange, matchSet } from "./match";
export { matchSlots } from "./match-slots";
export { copyMessages, frameMessages, gatherAt } from "./messages";
export { narrow, saturate } from "./narrow";
export { packBits, scatter } from "./pack";
export { keepRows, listRows, pick } from "./rows";
export { spreadRepeats, unpackRuns } from "./runs";
export { matchBadTexts, trimTexts } from "./text";
export { addMissing, addTotals } from "./totals";
export { unpackNarrowBits, unpackNibbles, unpackSingleBits, unpackWideBits } from "./unpack-bits";
export {
  extract,
  gather,
  resize,
  shrinkBigEndian,
  shrinkField,
  swapBytes,
} from "./unpack-fixed";
export { countVarints, packVarints, unpackShortVarints, unpackVarints, unzigzag } from "./varint";
