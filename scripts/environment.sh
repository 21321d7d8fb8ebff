# shellcheck shell=bash
# Shared by the other scripts: where things live, and how to install what is missing.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
CACHE=${MINIMAX_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/rectilinear-minimax}
# Debian's QGIS bindings load only in Debian's own Python, whatever comes first on PATH.
SYSTEM_PYTHON=/usr/bin/python3
QGIS_PACKAGES=(qgis python3-qgis python3-numpy python3-shapely python3-scipy fonts-dejavu-core)
TEST_PACKAGES=(python3-venv python3-geopandas python3-pyproj python3-matplotlib git xvfb xauth)

export QT_QPA_PLATFORM=offscreen PYTHONDONTWRITEBYTECODE=1

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

is_installed() {
  dpkg-query -W -f='${Status}' "$1" 2>/dev/null | grep -q 'ok installed'
}

install_packages() {
  local package missing=()
  for package in "$@"; do
    is_installed "$package" || missing+=("$package")
  done
  [ ${#missing[@]} = 0 ] && return
  echo "Installing ${missing[*]}" >&2
  # One unreachable third-party source must not stop the install, which fails by itself if it has to.
  as_root apt-get update -qq || true
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# The tests start a server of their own, so Debian is kept from setting up one that would run at every boot.
install_postgis() {
  is_installed postgresql-postgis && return
  local setting=/etc/postgresql-common/createcluster.d/rectilinear-minimax.conf status=0
  as_root mkdir -p "$(dirname "$setting")"
  echo 'create_main_cluster = false' | as_root tee "$setting" >/dev/null
  install_packages postgresql-postgis || status=$?
  as_root rm "$setting"
  return $status
}

# make_venv NAME [venv options]: a virtual environment in $CACHE/NAME with scripts/requirements/NAME.txt in it.
make_venv() {
  local venv=$CACHE/$1 requirements=$ROOT/scripts/requirements/$1.txt
  shift
  cmp -s "$requirements" "$venv/requirements.txt" && return
  "$SYSTEM_PYTHON" -m venv --clear "$@" "$venv"
  "$venv/bin/python" -m pip install --quiet --requirement "$requirements"
  cp "$requirements" "$venv/requirements.txt"
}
