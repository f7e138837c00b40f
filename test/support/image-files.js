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

/**
 * One row of pixels in one strip. `west` puts it on the map. `shorts` and `doubles` are more tags, or
 * replace its own. `second` has the same for a second image, such as a mask.
 */
export function tiffFile(type, pixels, options = {}) {
  const { noData, isLittle = true, bands = 1, west, second } = options;
  const write = (type, ...values) => numbers(type, values, isLittle);
  let heap = write(type, ...pixels);
  const shorts = {
    256: [pixels.length / bands],
    257: [1],
    258: Array(bands).fill(type.slice(1)),
    259: [1],
    262: [1],
    273: [8],
    277: [bands],
    278: [1],
    279: [heap.length],
    339: Array(bands).fill(1 + "uif".indexOf(type[0])),
    ...options.shorts,
  };
  const onMap = west === undefined ? {} : { 33550: [1, 1, 0], 33922: [0, 0, 0, west, 0, 0] };
  const doubles = { ...onMap, ...options.doubles };
  const entry = (tag, kind, count, bytes) => {
    const value = bytes.length > 4 ? write("u32", 8 + heap.length) : Buffer.concat([bytes], 4);
    if (bytes.length > 4) heap = Buffer.concat([heap, bytes]);
    return Buffer.concat([write("u16", tag, kind), write("u32", count), value]);
  };
  const entries = (tags, kind, type) =>
    Object.entries(tags).map(([tag, list]) => entry(tag, kind, list.length, write(type, ...list)));
  const directory = (list) => Buffer.concat([write("u16", list.length), ...list]);
  const first = directory([
    ...entries(shorts, 3, "u16"),
    ...entries(doubles, 12, "f64"),
    ...(noData === undefined
      ? []
      : [entry(42113, 2, noData.length + 1, Buffer.from(`${noData}\0`))]),
  ]);
  const next = second && directory(entries({ ...shorts, ...second }, 3, "u16"));
  const rest = next ? [write("u32", 8 + heap.length + first.length + 4), next] : [];
  const head = [
    Buffer.from(isLittle ? "II" : "MM"),
    write("u16", 42),
    write("u32", 8 + heap.length),
  ];
  return Buffer.concat([...head, heap, first, ...rest, write("u32", 0)]);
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

/** `west` gives it an sform, and `quaternion` a qform. */
export function niftiFile(type, voxels, options = {}) {
  const { isLittle = true, slope = 0, intercept = 0, offset = 352, west } = options;
  const { dims = [voxels.length, 1, 1], datatype = DATATYPES[type] } = options;
  const { pixdim = [1, 1, 1, 1], quaternion, qformCode = 1, units = 0 } = options;
  const header = Buffer.alloc(offset);
  const put = (at, type, ...values) => header.set(numbers(type, values, isLittle), at);
  put(0, "i32", 348);
  put(40, "i16", dims.length, ...dims);
  put(70, "i16", datatype, type.slice(1));
  put(76, "f32", ...pixdim);
  put(123, "u8", units);
  if (quaternion) put(252, "i16", qformCode);
  if (quaternion) put(256, "f32", ...quaternion);
  put(108, "f32", offset, slope, intercept);
  if (west !== undefined) put(254, "i16", 1);
  put(280, "f32", 1, 0, 0, west ?? 0, 0, 1, 0, 0, 0, 0, 1, 0);
  header.write("n+1", 344);
  return Buffer.concat([header, numbers(type, voxels, isLittle)]);
}
