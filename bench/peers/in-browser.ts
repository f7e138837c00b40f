// Compares the codec that the page's address names. ../browser.ts says how the result gets out.

import { enumwire } from "../in-browser.js";
import { compareCodec } from "./codecs.js";

export function main(): Promise<number[]> {
  return compareCodec(enumwire, new URLSearchParams(location.search).get("tool") ?? "", false);
}
