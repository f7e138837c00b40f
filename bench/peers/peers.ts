// Each peer reads the same 12-variant values into an array, in the way that its docs advise.

import { create, createFileRegistry, fromBinary } from "@bufbuild/protobuf";
import { FileDescriptorProtoSchema } from "@bufbuild/protobuf/wkt";
import { PbfReader } from "pbf";
import protobuf from "protobufjs";
// @ts-expect-error: restructure ships no types.
import * as r from "restructure";
import { z } from "zod";

type Table = Record<string, number>;
type Read = () => unknown[];

/** zod reads no bytes, so it gets a ready array, which is not timed. */
function withZod(table: Table, bytes: Uint8Array): Read {
  const schema = z.array(z.enum(table));
  const numbers = Array.from(bytes);
  return () => schema.parse(numbers);
}

function withRestructure(table: Table, bytes: Uint8Array): Read {
  const type = new r.Array(new r.Enum(r.uint8, Object.keys(table)), bytes.length);
  return () => type.fromBuffer(bytes);
}

function withProtobufjs(table: Table, bytes: Uint8Array): Read {
  const members = Object.entries(table).map(([name, value]) => `${name} = ${value};`);
  const { root } = protobuf.parse(`syntax = "proto3";
    enum Code { ${members.join(" ")} }
    message Codes { repeated Code codes = 1; }`);
  const Codes = root.lookupType("Codes");
  return () => Reflect.get(Codes.decode(bytes), "codes");
}

function withPbf(_table: Table, bytes: Uint8Array): Read {
  const readField = (tag: number, codes: number[], pbf: PbfReader): void => {
    if (tag === 1) pbf.readPackedVarint(codes);
  };
  return () => new PbfReader(bytes).readFields(readField, []);
}

/** The schema is made at run time. Generated code holds the same descriptor. */
function withBufbuild(table: Table, bytes: Uint8Array): Read {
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
  if (!schema) throw new Error("The descriptor has no message Codes");
  return () => Reflect.get(fromBinary(schema, bytes), "codes");
}

export const PEERS = {
  zod: { isProtobuf: false, prepare: withZod },
  restructure: { isProtobuf: false, prepare: withRestructure },
  protobufjs: { isProtobuf: true, prepare: withProtobufjs },
  pbf: { isProtobuf: true, prepare: withPbf },
  "@bufbuild/protobuf": { isProtobuf: true, prepare: withBufbuild },
};
