// Each peer reads the same 12-variant values into an array, in the way that its docs advise.

import { create, createFileRegistry, fromBinary } from "@bufbuild/protobuf";
import { FileDescriptorProtoSchema } from "@bufbuild/protobuf/wkt";
import { PbfReader } from "pbf";
import protobuf from "protobufjs";
import * as r from "restructure";
import { z } from "zod";

/** @typedef {(table: Record<string, number>, bytes: Uint8Array) => () => unknown[]} Prepare */

/** @type {Prepare} zod reads no bytes, so it gets a ready array, which is not timed. */
function withZod(table, bytes) {
  const schema = z.array(z.enum(table));
  const numbers = Array.from(bytes);
  return () => schema.parse(numbers);
}

/** @type {Prepare} */
function withRestructure(table, bytes) {
  const type = new r.Array(new r.Enum(r.uint8, Object.keys(table)), bytes.length);
  return () => type.fromBuffer(bytes);
}

/** @type {Prepare} */
function withProtobufjs(table, bytes) {
  const members = Object.entries(table).map(([name, value]) => `${name} = ${value};`);
  const { root } = protobuf.parse(`syntax = "proto3";
    enum Code { ${members.join(" ")} }
    message Codes { repeated Code codes = 1; }`);
  const Codes = root.lookupType("Codes");
  return () => Codes.decode(bytes).codes;
}

/** @type {Prepare} */
function withPbf(_table, bytes) {
  const readField = (tag, codes, pbf) => {
    if (tag === 1) pbf.readPackedVarint(codes);
  };
  return () => new PbfReader(bytes).readFields(readField, []);
}

/** @type {Prepare} The schema is made at run time. Generated code holds the same descriptor. */
function withBufbuild(table, bytes) {
  const value = Object.entries(table).map(([name, number]) => ({ name, number }));
  const [REPEATED, ENUM] = [3, 14];
  const field = { name: "codes", number: 1, label: REPEATED, type: ENUM, typeName: ".Code" };
  const file = create(FileDescriptorProtoSchema, {
    name: "codes.proto",
    syntax: "proto3",
    enumType: [{ name: "Code", value }],
    messageType: [{ name: "Codes", field: [field] }],
  });
  const schema = createFileRegistry(file, () => undefined).getMessage("Codes");
  return () => fromBinary(schema, bytes).codes;
}

export const PEERS = {
  zod: { isProtobuf: false, prepare: withZod },
  restructure: { isProtobuf: false, prepare: withRestructure },
  protobufjs: { isProtobuf: true, prepare: withProtobufjs },
  pbf: { isProtobuf: true, prepare: withPbf },
  "@bufbuild/protobuf": { isProtobuf: true, prepare: withBufbuild },
};
