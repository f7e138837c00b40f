#!/usr/bin/env bash
# Puts the other Nodes that the tests and the benchmark run, and Spark, in build/node/. It needs
# micromamba and mmdebstrap, and changes nothing outside that folder but micromamba's cache.
set -euo pipefail
cd "$(dirname "$0")/../../.."
mkdir -p build/node
cd build/node

for version in 20.19 24; do
  [ -x "$version/bin/node" ] && continue
  micromamba create --yes --quiet --prefix "$PWD/$version" \
    --override-channels --channel conda-forge "nodejs=$version"
done

if [ ! -x spark/bin/python ]; then
  micromamba create --yes --quiet --prefix "$PWD/spark" \
    --override-channels --channel conda-forge pyspark=4.1 pyarrow openjdk=17
fi

# Debian 13's build for ARM64, with its libraries, as a root folder for QEMU.
if [ ! -L arm64/lib ]; then
  mkdir -p arm64
  mmdebstrap --variant=extract --architectures=arm64 --include=nodejs trixie | tar -x -C arm64 ./usr
  ln -s usr/lib arm64/lib
fi
