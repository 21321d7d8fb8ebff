#!/usr/bin/env bash
# Run a command of this checkout on QGIS 3.44, in a Debian testing chroot that is built on first use:
#   scripts/on-qgis-3.44.sh scripts/test.sh
# Testing moves on, so a chroot built later may have a later QGIS.
set -euo pipefail
source "$(dirname "$0")/chroot.sh"
on_debian testing "$@"
