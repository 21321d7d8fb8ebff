#!/usr/bin/env bash
# Install what is missing, site a depot for central Helsinki's cafés in real QGIS, and draw the map.
# The optional argument is the output folder.
set -euo pipefail
source "$(dirname "$0")/environment.sh"

install_packages "${QGIS_PACKAGES[@]}"
output=$(realpath -m "${1:-demo-output}")
mkdir -p "$output"
rm -f "$output"/{segments,sites,zone,demand}.gpkg

# A home of its own keeps QGIS out of the user's profile, and a copy keeps it from touching the sample.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
unset XDG_CONFIG_HOME XDG_DATA_HOME XDG_CACHE_HOME QGIS_CUSTOM_CONFIG_PATH
export HOME=$scratch XDG_RUNTIME_DIR=$scratch QGIS_PLUGINPATH=$scratch/plugins PATH=/usr/bin:$PATH
mkdir "$QGIS_PLUGINPATH"
ln -s "$ROOT" "$QGIS_PLUGINPATH/rectilinear_minimax"
sample=$scratch/helsinki.gpkg
cp "$ROOT/resources/sample/helsinki.gpkg" "$sample"

# Debian 12's qgis_process wrapper passes an option that the program behind it does not know.
qgis_process=$(command -v qgis_process.bin || command -v qgis_process)
"$qgis_process" plugins enable rectilinear_minimax >"$scratch/log" 2>&1 || { cat "$scratch/log"; exit 1; }

echo "Where should a cargo-bike depot for the cafés go, if it must stand 30 m clear of every building?"
"$qgis_process" run minimax:locatefacility -- \
  INPUT="$sample|layername=cafes" OBSTACLES="$sample|layername=buildings" STREETS="$sample|layername=streets" \
  CLEARANCE=30 TOLERANCE=10 OUTPUT="$output/segments.gpkg" SITES="$output/sites.gpkg" ZONE="$output/zone.gpkg" \
  DEMAND="$output/demand.gpkg" REPORT="$output/report.html"
"$SYSTEM_PYTHON" "$ROOT/scripts/draw_map.py" "$sample" "$output"
echo "The layers, report.html and map.png are in $output. Map data © OpenStreetMap contributors, ODbL."
