// `--defines`: the preprocessor names the macros, and the compiler works out each as an enum of its own.

import { placeIn } from "../files.js";
import { type Declaration, type Enum, integerFor, type Variant } from "../model.js";
import { Failure } from "../refusal.js";
import { type Build, compile, outputOf } from "./compiler.js";

export const PROBE = "enumwire_define_";

export interface Macro {
  readonly name: string;
  readonly place: string;
}

export const nameOfDefines = (prefix: string): string => prefix.replace(/_$/, "");

/** In the order of the source. One that is empty or takes arguments has no value, and is not among them. */
export function macrosIn(preprocessed: string, prefixes: readonly string[]): Macro[] {
  const macros = new Map<string, Macro>();
  let [file, line] = ["", 0];
  for (const text of preprocessed.split("\n")) {
    const marker = /^# (\d+) "(.*)"/.exec(text);
    [file, line] = marker ? [marker[2], Number(marker[1]) - 1] : [file, line + 1];
    const [, name, rest] = /^#(?:define|undef) ([^\s(]+)(.*)/.exec(text) ?? [];
    if (!name || !prefixes.some((prefix) => name.startsWith(prefix))) continue;
    if (/^ +\S/.test(rest)) macros.set(name, { name, place: placeIn(file, line) });
    else macros.delete(name);
  }
  return [...macros.values()];
}

/** Leaves out each macro that the compiler complains of, since that is no integer. */
export function compileWithProbes(build: Build, macros: readonly Macro[]): Buffer {
  let probed = [...macros.entries()];
  for (;;) {
    const probes = probed.map(
      ([i, { name }]) =>
        `#line 1 "${PROBE}${i}"\nenum ${PROBE}${i} { ${PROBE}value_${i} = (${name}) };\n`,
    );
    const outcome = compile(build, probes.join(""));
    const errors = "errors" in outcome ? outcome.errors : "";
    const named = errors.matchAll(new RegExp(`${PROBE}(?:value_)?(\\d+)`, "g"));
    const bad = new Set(Array.from(named, ([, i]) => Number(i)));
    if (!probed.some(([i]) => bad.has(i))) return outputOf(build, outcome);
    probed = probed.filter(([i]) => !bad.has(i));
  }
}

/** Its repr is that which C would give to an enum of the values. */
export function declarationOfDefines(prefix: string, all: readonly Variant[]): Declaration {
  const variants = all.filter(({ name }) => name.startsWith(prefix));
  if (variants.length === 0) throw new Failure(`No #define of an integer starts with ${prefix}`);
  const { size, isSigned } = integerFor(
    variants.map(({ value }) => value),
    4,
  );
  const name = nameOfDefines(prefix);
  const type: Enum = { kind: "openEnum", name, size, isSigned, variants };
  return { name, place: `--defines ${prefix}`, define: () => type };
}
