// The package has no types. These are the parts that the benchmark uses.

declare module "restructure" {
  export interface Type {
    fromBuffer(bytes: Uint8Array): unknown;
    toBuffer(value: unknown): Uint8Array;
  }
  type Fields = Record<string, Type>;
  export const uint8: Type;
  export const uint16le: Type;
  export const uint32le: Type;
  export const floatle: Type;
  const Bool: new (type: Type) => Type;
  const Text: new (length: Type, encoding: string) => Type;
  const List: new (type: Type, length: Type) => Type;

  export { Bool as Boolean, List as Array, Text as String };
  export const Enum: new (type: Type, names: readonly string[]) => Type;
  export const Optional: new (
    type: Type,
    isThere: (parent: Record<string, unknown>) => unknown,
  ) => Type;
  export const Struct: new (fields: Fields) => Type;
  export const VersionedStruct: new (type: Type, versions: Record<string, Fields>) => Type;
}
