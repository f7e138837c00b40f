// The system's own headers, of Linux and glibc.

import { expect, test } from "vitest";
import { generate, load, typeErrorsOf } from "../support/generate.js";
import { compareWithCompiler } from "../support/header-oracle.js";

const LINUX = `input perf_event bpf btrfs btrfs_tree ethtool videodev2 kvm fuse io_uring nl80211 rtnetlink
  if_link pkt_sched can cdrom usb/ch9 virtio_net ip ipv6 tcp udp icmp fiemap loop gpio`;
const GLIBC = `elf utmp sys/stat sys/epoll sys/inotify sys/resource sys/timex sys/acct sys/user signal
  netinet/in netinet/ip netinet/ip6 netinet/tcp netinet/icmp6 netinet/ip_icmp net/if net/ethernet
  arpa/nameser dirent termios pthread stdio sys/shm sys/msg sys/statvfs`;

const including = (names, folder) =>
  names
    .split(/\s+/)
    .map((name) => `#include <${folder}${name}.h>\n`)
    .join("");

test.each([
  ["Linux", "cc", [], 700],
  ["Linux", "clang", ["-m32"], 700],
  ["glibc", "cc", ["-m32"], 100],
  ["glibc", "clang", [], 100],
])("every type of %s is right or refused, by %s %j", async (name, cc, flags, least) => {
  const header = name === "Linux" ? including(LINUX, "linux/") : including(GLIBC, "");
  const { status, stdout, errors } = generate({ "all.h": header }, "--cc", cc, "--", ...flags);
  const module = await load(stdout);
  const { wrong, tags } = compareWithCompiler(module, header, cc, flags);
  const refused = new Set(errors.map((line) => /^\S+:\d+: (\w+)/.exec(line)[1]));
  const lost = tags.filter((tag) => !(tag in module) && !refused.has(tag));
  expect({ status, wrong, lost }).toEqual({ status: 0, wrong: [], lost: [] });
  expect(Object.keys(module).length).toBeGreaterThan(least);
  if (cc === "cc") expect(typeErrorsOf(name, [stdout])).toBe("");
});
