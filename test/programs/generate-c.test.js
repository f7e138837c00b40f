// The command on C and on ELF files.

import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { bytesFromC, expectBothWays } from "../support/compiled.js";
import {
  enumwire,
  failure,
  folderWith,
  generate,
  load,
  typeErrorsOf,
  typesOf,
} from "../support/generate.js";
import { seeded } from "../support/random.js";

const TELEMETRY = `#include <stdint.h>
#define MODE_IDLE 0
#define MODE_RUN (MODE_IDLE + 0x21)
#define MODE_GO MODE_RUN
typedef enum { OK, FAULT = 300, BROKEN = FAULT } state_t;
struct label { char text[4]; _Bool isSet; };
typedef struct telemetry {
  uint8_t mode;
  state_t state;
  int16_t heat;
  unsigned low : 3, : 2, high : 9;
  struct label label;
  union { char chars[8]; struct label inner; double number; } any;
  struct { enum { LEFT = -1 } side; };
  uint8_t mac[2][3];
  int16_t grid[2][2];
  int32_t tail[];
} telemetry_t;
`;

const SAMPLE = {
  type: "telemetry_t",
  literal: `{ 0x21, FAULT, -39, 5, 400, { "abcd", 1 }, { "\\xff\\0\\xfe \\x07" }, { LEFT }, { { 1 }, { 2 } }, { { 1, 2 }, { 3, -4 } } }`,
  value: {
    mode: "MODE_RUN",
    state: "FAULT",
    heat: -39,
    low: 5,
    high: 400,
    label: { text: "abcd", isSet: true },
    any: { chars: Uint8Array.of(255, 0, 254, 32, 7, 0, 0, 0) },
    side: "LEFT",
    mac: [Uint8Array.of(1, 0, 0), Uint8Array.of(2, 0, 0)],
    grid: [{ items: [1, 2] }, { items: [3, -4] }],
  },
};

test.each([
  ["cc", []],
  ["cc", ["-m32"]],
  ["clang", ["-ffreestanding", "--target=powerpc64-linux-gnu"]],
])("a struct with every kind of member, by %s %j", async (cc, flags) => {
  const options = [
    "--type",
    "telemetry_t",
    "--defines",
    "MODE_",
    "--field",
    "telemetry_t.mode=MODE",
  ];
  const { stdout, errors } = generate({ "t.h": TELEMETRY }, ...options, "--cc", cc, "--", ...flags);
  const module = await load(stdout);
  const bytes = bytesFromC(TELEMETRY.replace("int32_t tail[];", ""), [SAMPLE], cc, flags);
  expectBothWays(module, [SAMPLE], bytes);
  expect([Object.keys(module).sort().join(), errors]).toEqual([
    "MODE,label,state_t,telemetry,telemetry_t",
    [],
  ]);
  expect([module.MODE.names, module.MODE.variants.MODE_GO]).toEqual([
    ["MODE_IDLE", "MODE_RUN"],
    "MODE_RUN",
  ]);
  expect([module.state_t.isOpen, module.state_t.variants.BROKEN]).toEqual([true, "FAULT"]);
  expect(stdout).toMatch(/\/\*\* `tail` starts at byte \d+, and has no fixed length\. \*\//);
  expect(typeErrorsOf("telemetry", [stdout])).toBe("");
});

test.each(["cc", "clang"])(
  "values of 64 bits are exact, and one of 128 is bytes, by %s",
  async (cc) => {
    const source = `enum up { TOP = 0xffffffffffffffff, ODD = (1ull << 53) + 1 };
    enum down { BOTTOM = -0x7fffffffffffffff - 1, BYTE = 255 };
    enum __attribute__((packed)) tiny { NEGATIVE = -128 };
    struct wide { __int128 number; };`;
    const { up, down, tiny, wide } = await typesOf({ "a.h": source }, "--cc", cc);
    expect({ ...up.values, ...down.values, ...tiny.values }).toEqual({
      TOP: 2n ** 64n - 1n,
      ODD: 2n ** 53n + 1n,
      BOTTOM: -(2n ** 63n),
      BYTE: 255n,
      NEGATIVE: -128,
    });
    expect([tiny.repr, wide.fields.number]).toEqual(["i8", { type: "bytes", byteLength: 16 }]);
  },
);

test.each(["cc", "clang"])("--defines lists the macros that are no integers, by %s", async (cc) => {
  const source = `#ifndef K_H\n#define K_H\n#define K_Z 'z'\n#define K_NAME "k"\n#define K_HALF 0.5
    #define K_TYPE unsigned\n#define K_OF(x) x\n#define K_GONE 1\n#undef K_GONE\n#define K_A 122
    #define K_SIZE sizeof(short)\n#define K_LOW -5\n#define K_HIGH 0x80000000u\n#endif`;
  const { status, stdout, errors } = generate({ "k.h": source }, "--defines", "K_", "--cc", cc);
  const { K } = await load(stdout);
  expect([status, K.names.join()]).toEqual([0, "K_Z,K_SIZE,K_LOW,K_HIGH"]);
  expect({ ...K.values }).toEqual({
    K_Z: 122n,
    K_A: 122n,
    K_SIZE: 2n,
    K_LOW: -5n,
    K_HIGH: 2n ** 31n,
  });
  expect(errors).toEqual(
    ["4: K_NAME", "5: K_HALF", "6: K_TYPE"].map(
      (each) => `k.h:${each} is no integer of up to 64 bits`,
    ),
  );
  expect(generate({ "k.h": source }, "--defines", "Q_")).toEqual(
    failure("No #define of an integer starts with Q_"),
  );
});

test("each refusal has its name, its place and its cause", async () => {
  const source = `#include <stdio.h>
    struct node { struct node *next; };
    typedef struct { struct node first; } list_t;
    struct precise { long double value; };
    struct empty { int : 8; };
    enum { LOOSE };
    struct twice { int a; }; typedef struct { char b; } twice;
    struct __attribute__((scalar_storage_order("big-endian"))) swapped { short n[2]; };
    typedef struct opaque opaque_t; typedef int *pointer_t;
    struct good { int a; struct {} nothing; };`;
  const { status, stdout, errors } = generate({ "a.h": source });
  expect([status, Object.keys(await load(stdout))]).toEqual([0, ["good"]]);
  expect(errors).toEqual([
    "a.h:2: node.next is a pointer",
    "a.h:3: list_t needs node.next (a.h:2), which is a pointer",
    "a.h:4: precise.value is a long double, which enumwire lacks",
    "a.h:5: empty has no member with a name",
    "a.h:6: The enum of LOOSE has no name; give it a tag or a typedef",
    "a.h:7: twice is defined twice, at a.h:7 and at a.h:7",
    "a.h:8: swapped.n has a byte order other than its target's",
  ]);
  expect(generate({ "a.h": source }, "--type", "struct node")).toEqual(failure(errors[0]));
  expect(generate({ "a.h": source }, "--type", "opaque_t")).toEqual(
    failure("a.h:9: opaque_t is opaque, which is declared but not defined"),
  );
});

test("a packed bit field as wide as its type is right, or else refused", async () => {
  const source = "typedef struct __attribute__((packed)) { unsigned char a : 4, b : 8, c : 4; } s;";
  const sample = { type: "s", literal: "{ 1, 0x23, 4 }", value: { a: 1, b: 0x23, c: 4 } };
  for (const cc of ["cc", "clang"]) {
    const { stdout, errors } = generate({ "a.h": source }, "--type", "s", "--cc", cc);
    if (cc === "clang" && errors.length > 0)
      expect(errors[0]).toMatch(/b on the bits of a.*clang 16/);
    else expectBothWays(await load(stdout), [sample], bytesFromC(source, [sample], cc, []));
  }
});

test("headers as people save them give the same module", () => {
  const forms = [
    TELEMETRY,
    `\ufeff${TELEMETRY.replaceAll("\n", "\r\n")}`,
    TELEMETRY.replaceAll(" ", "\t").trim(),
  ];
  const [clean, ...others] = forms.map((text) => generate({ "t.h": text }, "--defines", "MODE_"));
  expect([clean.status, others]).toEqual([0, [clean, clean]]);
});

test("no shell sees a path or a flag", async () => {
  const name = "a b;$(touch hacked)'.h";
  const cwd = folderWith({ [name]: "struct s { char text[sizeof(TEXT)]; };" });
  const { stdout } = enumwire(cwd, "generate", name, "--", '-DTEXT="`touch hacked`"');
  expect([(await load(stdout)).s.stride, existsSync(join(cwd, "hacked"))]).toEqual([15, false]);
});

test("a compiler that is missing, fails or makes no ELF", () => {
  const good = { "a.h": "struct s { int a; };" };
  expect(generate(good, "--cc", "no-such-cc")).toEqual(
    failure('Cannot run the compiler "no-such-cc": no such file or directory; name one with --cc'),
  );
  const { status, errors } = generate({ "a.h": "\nstruct s { uint8_t a; };" });
  expect([status, errors.at(-1)]).toEqual([1, 'The compiler "cc" has failed']);
  expect(errors.join()).toMatch(/a\.h:2:\d+: error: unknown type name/);
  expect(generate(good, "--cc", "clang", "--", "--target=arm64-apple-macos").errors).toEqual([
    expect.stringMatching(/makes no ELF files.*--target=/),
  ]);
});

function linked(...flags) {
  const cwd = folderWith({
    "t.h": TELEMETRY,
    "a.c": '#include "t.h"\nstruct own { int a; } a; telemetry_t *x; int main(void) { return 0; }',
    "b.c": '#include "t.h"\nstruct own { char b; } b; telemetry_t *y;',
  });
  execFileSync("cc", [...flags, "a.c", "b.c", "-o", "firmware"], { cwd });
  return cwd;
}

test.each([["-g"], ["-gdwarf-4", "-gz"], ["-g", "-O2", "-flto"]])(
  "a program built with %s gives its header's module",
  (...flags) => {
    const cwd = linked(...flags);
    const fromHeader = enumwire(cwd, "generate", "t.h", "--type", "telemetry_t");
    expect(enumwire(cwd, "generate", "firmware", "--type", "telemetry_t")).toEqual(fromHeader);
    expect(enumwire(cwd, "generate", "firmware", "--type", "own")).toEqual(
      failure("a.c:2: own is defined twice, at a.c:2 and at b.c:2"),
    );
  },
);

test.each([
  [[], "firmware has no debug information; compile it with -g, and do not strip it"],
  [
    ["-g", "-gsplit-dwarf"],
    "firmware: The debug information is in .dwo files; compile without -gsplit-dwarf",
  ],
  [
    ["-g", "-fdebug-types-section"],
    "firmware: The types are in type units; compile without -fdebug-types-section",
  ],
])("a program built with %j is refused", (flags, line) => {
  expect(enumwire(linked(...flags), "generate", "firmware")).toEqual(failure(line));
});

test("a damaged ELF file never gives a stack", () => {
  const cwd = folderWith({ "a.c": `${TELEMETRY}telemetry_t *x;` });
  execFileSync("cc", ["-g", "-c", "a.c"], { cwd });
  const whole = readFileSync(join(cwd, "a.o"));
  const on = (bytes) => {
    writeFileSync(join(cwd, "bad.o"), bytes);
    return enumwire(cwd, "generate", "bad.o", "--type", "telemetry_t");
  };
  for (const length of [4, 40, 700, whole.length - 30])
    expect(on(whole.subarray(0, length))).toEqual(
      failure(expect.stringMatching(/^bad\.o is damaged: it/)),
    );
  const random = seeded(37);
  const outcomes = Array.from({ length: 40 }, () => {
    const bytes = Buffer.from(whole);
    for (let i = 0; i < 8; i++) bytes[4 + random.below(1200)] = random.below(256);
    const { status, errors } = on(bytes);
    return `${status} ${errors.length}`;
  });
  expect(new Set(["0 0", ...outcomes])).toEqual(new Set(["0 0", "1 1"]));
});
