#!/usr/bin/env bash
# Install what is missing, lint, check types and run the tests. Arguments go to pytest.
set -euo pipefail
source "$(dirname "$0")/environment.sh"
cd "$ROOT"

install_packages "${QGIS_PACKAGES[@]}" "${TEST_PACKAGES[@]}"
install_postgis
make_venv lint
make_venv test --system-site-packages

"$CACHE/lint/bin/ruff" check --no-cache .
"$CACHE/lint/bin/ruff" format --no-cache --check .
# QGS2xx are experimental, and guess at return values from method names.
"$CACHE/lint/bin/flake8" --select=QGS --extend-ignore=QGS2 __init__.py plugin.py algorithms

# These two name a package after its folder, and a checkout can be called anything.
typed=$(mktemp -d)
trap 'rm -rf "$typed"' EXIT
mkdir "$typed/rectilinear_minimax"
cp -r __init__.py geo.py plugin.py algorithms core frames "$typed/rectilinear_minimax"
(cd "$typed" && "$CACHE/lint/bin/mypy" --config-file "$ROOT/pyproject.toml" --cache-dir "$CACHE/mypy" rectilinear_minimax)
(cd "$typed" && "$CACHE/lint/bin/lint-imports" --no-cache "$ROOT/pyproject.toml")

# Inside a venv, Debian's pyproj does not find its data by itself.
PROJ_DATA=/usr/share/proj "$CACHE/test/bin/python" -m pytest "$@"
