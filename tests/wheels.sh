#!/usr/bin/env bash
# Do the pins install without a compiler on each system? uv resolves them as that system would, from wheels alone.
set -euo pipefail
uv=$1
# Pure Python, and published as source only.
from_source=(--no-binary connection-pool)
for platform in x86_64-manylinux_2_28 aarch64-apple-darwin x86_64-apple-darwin x86_64-pc-windows-msvc; do
  for python in 3.11 3.13; do
    MACOSX_DEPLOYMENT_TARGET=14.0 "$uv" pip compile -q requirements/base.txt --python-platform "$platform" \
      --python-version "$python" --only-binary :all: "${from_source[@]}" >/dev/null
    echo "The pins resolve to wheels for $platform, Python $python."
  done
done
