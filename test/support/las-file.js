// LAS files, from the tables of the ASPRS specification.

const RECORD_BYTES = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];

/** A file with a point for each of `classBytes`. Every other byte of a record is 0xff. */
export function lasFile(minor, format, classBytes) {
  const headerBytes = [227, 227, 227, 235, 375, 393][minor];
  // Room for a variable-length record and three extra bytes a point. From 1.3 on, a record follows them.
  const start = headerBytes + 54;
  const stride = RECORD_BYTES[format] + 3;
  const end = start + classBytes.length * stride;
  const file = Buffer.alloc(end + (minor >= 3 ? 60 : 0), 0xff).fill(0, 0, headerBytes);
  if (minor >= 3) file.writeBigUInt64LE(BigInt(end), minor === 3 ? 227 : 235);
  file.write("LASF");
  file.set([1, minor], 24);
  file.writeUInt16LE(headerBytes, 94);
  file.writeUInt32LE(start, 96);
  file.writeUInt8(format, 104);
  file.writeUInt16LE(stride, 105);
  if (format < 6) file.writeUInt32LE(classBytes.length, 107);
  if (minor >= 4) file.writeBigUInt64LE(BigInt(classBytes.length), 247);
  for (const scale of [131, 139, 147]) file.writeDoubleLE(0.01, scale);
  classBytes.forEach((byte, i) => {
    file[start + i * stride + (format < 6 ? 15 : 16)] = byte;
  });
  return file;
}

/** As `lasFile`, from points of a class, a stored height, a return number and the withheld flag. */
export function lasFileOf(minor, format, points) {
  const file = lasFile(minor, format, new Uint8Array(points.length));
  const [start, stride] = [file.readUInt32LE(96), file.readUInt16LE(105)];
  // The points lie in a row from west to east, a metre apart unless they have an `x`.
  file.writeDoubleLE(points.length - 1, 179);
  points.forEach(({ code, x, z = 0, echo = 1, withheld = false }, i) => {
    const record = file.subarray(start + i * stride);
    for (const [axis, value] of [100 * (x ?? i), 0, z].entries())
      record.writeInt32LE(value, 4 * axis);
    // The bits around each field are set, as those of other fields may be.
    if (format < 6) record.set([0xf8 | echo, 0x60 | code | (withheld << 7)], 14);
    else record.set([0xf0 | echo, 0xfb | (withheld << 2), code], 14);
  });
  return file;
}
