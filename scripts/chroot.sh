# shellcheck shell=bash
# Shared by the on-qgis scripts: a chroot of another Debian release, with a copy of this checkout in it.
source "$(dirname "${BASH_SOURCE[0]}")/environment.sh"

# on_debian RELEASE COMMAND...: the chroot is built on first use.
on_debian() {
  local release=$1 jail=$CACHE/$1
  shift
  [ -e "$jail/.complete" ] || build_chroot "$release" "$jail"
  share_package_sources "$jail"
  copy_checkout "$jail"
  enter_chroot "$jail" "$@"
}

build_chroot() {
  local release=$1 jail=$2
  install_packages debootstrap
  mkdir -p "$CACHE"
  as_root debootstrap --variant=minbase --include=ca-certificates "$release" "$jail" >/dev/null
  as_root touch "$jail/.complete"
}

# The chroot reaches package sources the way this machine does, and is as strict about the age of their indexes.
share_package_sources() {
  local jail=$1
  as_root cp -L /etc/resolv.conf /etc/hosts "$jail/etc/"
  as_root cp -L /etc/ssl/certs/ca-certificates.crt "$jail/etc/host-certificates.crt"
  apt-config dump Acquire::Check-Valid-Until Acquire::Check-Date |
    as_root tee "$jail/etc/apt/apt.conf.d/90host" >/dev/null
}

# A copy, not a mount: deleting the cache can then never reach the checkout.
copy_checkout() {
  local project=$1/project
  as_root rm -rf "$project"
  as_root mkdir -p "$project/checkout" "$project/shared"
  as_root cp -a "$ROOT/." "$project/checkout"
  # A worktree's .git only names a folder that is outside the chroot.
  if [ -f "$ROOT/.git" ]; then as_root rm "$project/checkout/.git"; fi
  as_root chown -R 0:0 "$project/checkout"
  if [ -d "$ROOT/../shared/data" ]; then as_root cp -r "$ROOT/../shared/data" "$project/shared/"; fi
}

enter_chroot() {
  local jail=$1
  shift
  # The chroot shares this machine's ports, so installing PostgreSQL in it must start no server.
  printf '#!/bin/sh\nexit 101\n' | as_root tee "$jail/usr/sbin/policy-rc.d" >/dev/null
  as_root chmod 755 "$jail/usr/sbin/policy-rc.d"
  # PostgreSQL's own user needs to write to /dev/shm. The mounts are private, and end with the command.
  as_root unshare --mount --fork --mount-proc="$jail/proc" chroot "$jail" \
    env -i HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin CI="${CI:-}" PIP_CERT=/etc/host-certificates.crt \
    bash -c 'mount -t tmpfs -o mode=1777 shm /dev/shm && cd /project/checkout && exec "$@"' bash "$@"
}
