#!/usr/bin/env bash
# Install what is missing and run the benchmarks: all of them, or the sections named.
set -euo pipefail
source "$(dirname "$0")/environment.sh"

install_packages "${QGIS_PACKAGES[@]}" "${TEST_PACKAGES[@]}"
if [ $# = 0 ] || [[ " $* " =~ \ (several|plans|shares|medians|capacity)\  ]]; then make_venv spopt; fi
cd "$ROOT/scripts"
SPOPT_PYTHON=$CACHE/spopt/bin/python exec "$SYSTEM_PYTHON" -m benchmarks "$@"
