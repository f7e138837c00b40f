/** Copies `length` bytes and up to 64 more. `memory.copy` would leave WASM, which costs a short copy dear. */
export function copyBlocks(src: usize, dst: usize, length: usize): void {
  const end = src + length;
  do {
    v128.store(dst, v128.load(src));
    v128.store(dst, v128.load(src, 16), 16);
    v128.store(dst, v128.load(src, 32), 32);
    v128.store(dst, v128.load(src, 48), 48);
    src += 64;
    dst += 64;
  } while (src < end);
}
