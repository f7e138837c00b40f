/// <reference lib="es2020" preserve="true" />

export type { Repr } from "./base/types.js";
export { decode } from "./bulk/decode.js";
export { encode } from "./bulk/encode.js";
export { findUnknown } from "./bulk/find-unknown.js";
export { MalformedInputError } from "./bulk/malformed-input-error.js";
export { createDecoder, createDecodeStream } from "./bulk/streams.js";
export type { Column, Decoder } from "./bulk/types.js";
export { engineInfo } from "./engine/engine-info.js";
export { closedEnum, openEnum } from "./enum/create-enum.js";
export { type FlagSet, flagSet } from "./enum/flag-set.js";
export { InvalidValueError } from "./enum/invalid-value-error.js";
export type { ClosedEnum, Enum, NameOf, OpenEnum, Unknown, VariantOf } from "./enum/types.js";
export type { LayoutOptions } from "./layout/types.js";
