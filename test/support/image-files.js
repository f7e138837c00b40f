// TIFF 6.0 and NIfTI-1 files, written from their specifications.

const SETTERS = { u: "Uint", i: "Int", f: "Float" };

function numbers(type, values, isLittle) {
  const size = type.slice(1) / 8;
  const isBig = size === 8 && type[0] !== "f";
  const view = new DataView(new ArrayBuffer(size * values.length));
  const set = view[`set${isBig ? "Big" : ""}${SETTERS[type[0]]}${8 * size}`].bind(view);
  for (const [i, value] of values.entries()) set(i * size, isBig ? BigInt(value) : value, isLittle);
  return Buffer.from(view.buffer);
}

/** One row of pixels in one strip. `west` gives it a place on the map. */
export function tiffFile(type, pixels, { noData, isLittle = true, bands = 1, west } = {}) {
  const write = (type, ...values) => numbers(type, values, isLittle);
  const body = write(type, ...pixels);
  const shorts = (tag, value, count = 1) => [
    tag,
    3,
    count,
    write("u16", ...Array(count).fill(value)),
  ];
  const doubles = (tag, ...values) => [tag, 12, values.length, write("f64", ...values)];
  const tags = [
    shorts(256, pixels.length / bands),
    shorts(257, 1),
    shorts(258, type.slice(1), bands),
    shorts(259, 1),
    shorts(262, 1),
    shorts(273, 8),
    shorts(277, bands),
    shorts(278, 1),
    shorts(279, body.length),
    shorts(339, 1 + "uif".indexOf(type[0]), bands),
    ...(west === undefined ? [] : [doubles(33550, 1, 1, 0), doubles(33922, 0, 0, 0, west, 0, 0)]),
    ...(noData === undefined ? [] : [[42113, 2, noData.length + 1, Buffer.from(`${noData}\0`)]]),
  ];
  let heap = body;
  const entries = tags.map(([tag, kind, count, bytes]) => {
    const value = bytes.length > 4 ? write("u32", 8 + heap.length) : Buffer.concat([bytes], 4);
    if (bytes.length > 4) heap = Buffer.concat([heap, bytes]);
    return Buffer.concat([write("u16", tag, kind), write("u32", count), value]);
  });
  const head = [
    Buffer.from(isLittle ? "II" : "MM"),
    write("u16", 42),
    write("u32", 8 + heap.length),
  ];
  return Buffer.concat([...head, heap, write("u16", tags.length), ...entries, write("u32", 0)]);
}

const DATATYPES = {
  u8: 2,
  i16: 4,
  i32: 8,
  f32: 16,
  f64: 64,
  i8: 256,
  u16: 512,
  u32: 768,
  i64: 1024,
  u64: 1280,
};

/** `west` gives it a place in space. */
export function niftiFile(type, voxels, options = {}) {
  const { isLittle = true, slope = 0, intercept = 0, offset = 352, west } = options;
  const { dims = [voxels.length, 1, 1], datatype = DATATYPES[type] } = options;
  const header = Buffer.alloc(offset);
  const put = (at, type, ...values) => header.set(numbers(type, values, isLittle), at);
  put(0, "i32", 348);
  put(40, "i16", dims.length, ...dims);
  put(70, "i16", datatype, type.slice(1));
  put(76, "f32", 1, 1, 1, 1);
  put(108, "f32", offset, slope, intercept);
  if (west !== undefined) put(254, "i16", 1);
  put(280, "f32", 1, 0, 0, west ?? 0, 0, 1, 0, 0, 0, 0, 1, 0);
  header.write("n+1", 344);
  return Buffer.concat([header, numbers(type, voxels, isLittle)]);
}
