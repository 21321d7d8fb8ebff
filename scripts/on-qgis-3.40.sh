#!/usr/bin/env bash
# Run a command of this checkout on QGIS 3.40, in a Debian 13 chroot that is built on first use:
#   scripts/on-qgis-3.40.sh scripts/test.sh
set -euo pipefail
source "$(dirname "$0")/chroot.sh"
on_debian trixie "$@"
