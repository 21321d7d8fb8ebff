#!/usr/bin/env bash
# Run a command of this checkout on QGIS 3.40, in a Debian 13 chroot that is built on first use:
#   scripts/on-qgis-3.40.sh scripts/test.sh
set -euo pipefail
source "$(dirname "$0")/environment.sh"
JAIL=$CACHE/trixie

if [ ! -e "$JAIL/.complete" ]; then
  install_packages debootstrap
  mkdir -p "$CACHE"
  as_root debootstrap --variant=minbase --include=ca-certificates trixie "$JAIL" >/dev/null
  as_root touch "$JAIL/.complete"
fi

# The chroot reaches package sources the way this machine does.
as_root mkdir -p "$JAIL/etc/ssl/certs"
as_root cp -L /etc/resolv.conf /etc/hosts "$JAIL/etc/"
as_root cp -L /etc/ssl/certs/ca-certificates.crt "$JAIL/etc/host-certificates.crt"

# A copy, not a mount: deleting the cache can then never reach the checkout.
as_root rm -rf "$JAIL/project"
as_root mkdir -p "$JAIL/project/checkout" "$JAIL/project/shared"
as_root cp -a "$ROOT/." "$JAIL/project/checkout"
if [ -d "$ROOT/../shared/data" ]; then as_root cp -r "$ROOT/../shared/data" "$JAIL/project/shared/"; fi

as_root unshare --mount --fork --mount-proc="$JAIL/proc" chroot "$JAIL" \
  env -i HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin CI="${CI:-}" PIP_CERT=/etc/host-certificates.crt \
  bash -c 'cd /project/checkout && chown -R root: . && exec "$@"' bash "$@"
