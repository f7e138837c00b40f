// LAS files, from the tables of the ASPRS specification.

const RECORD_BYTES = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];

/** A file with a point for each of `classBytes`. Every other byte of a record is 0xff. */
export function lasFile(minor, format, classBytes) {
  const headerBytes = [227, 227, 227, 235, 375][minor];
  // Room for a variable-length record, three extra bytes a point, and something after the points.
  const start = headerBytes + 54;
  const stride = RECORD_BYTES[format] + 3;
  const file = Buffer.alloc(start + classBytes.length * stride + 60, 0xff).fill(0, 0, headerBytes);
  file.write("LASF");
  file.set([1, minor], 24);
  file.writeUInt16LE(headerBytes, 94);
  file.writeUInt32LE(start, 96);
  file.writeUInt8(format, 104);
  file.writeUInt16LE(stride, 105);
  if (format < 6) file.writeUInt32LE(classBytes.length, 107);
  if (minor === 4) file.writeBigUInt64LE(BigInt(classBytes.length), 247);
  for (const scale of [131, 139, 147]) file.writeDoubleLE(0.01, scale);
  classBytes.forEach((byte, i) => {
    file[start + i * stride + (format < 6 ? 15 : 16)] = byte;
  });
  return file;
}
