#!/usr/bin/env bash
# test-on.sh RELEASE: runs the README's two commands in a fresh root of a Debian release.
# The root is build-on-RELEASE/. It is removed after a pass, and kept after a failure.
set -euo pipefail
cd "$(dirname "$(readlink -f "$0")")/.."
if [[ $# != 1 || ! $1 =~ ^[a-z]+$ ]]; then
    echo "Usage: ./dev test-on RELEASE, such as bookworm or trixie" >&2
    exit 2
fi
release=$1
root=$PWD/build-on-$release
as_root=()
((EUID == 0)) || as_root=(sudo)

# shellcheck disable=SC2016
mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sed -n 1p)
if [[ -z $mirror ]]; then
    echo "dev: apt knows no Debian mirror; check its sources, and run apt-get update" >&2
    exit 3
fi

echo "dev: making a root of $release in build-on-$release/" >&2
"${as_root[@]}" rm -rf --one-file-system "$root"
"${as_root[@]}" mmdebstrap --quiet --variant=minbase "$release" "$root" "$mirror"
"${as_root[@]}" mkdir "$root/vusim"
git ls-files -z --cached --others --exclude-standard | tar -c --null --ignore-failed-read -T - |
    "${as_root[@]}" tar -x --no-same-owner -C "$root/vusim"
# Packages must start no services there.
printf '#!/bin/sh\nexit 101\n' | "${as_root[@]}" install -m 755 /dev/stdin "$root/usr/sbin/policy-rc.d"

# The tests make user namespaces, which the kernel refuses under chroot but not after pivot_root.
# shellcheck disable=SC2016
"${as_root[@]}" unshare --mount --pid --fork --kill-child bash -euc '
    mount --bind "$0" "$0"
    cd "$0"
    mount -t proc proc proc
    mount --rbind /sys sys
    mount --rbind /dev dev
    pivot_root . mnt
    umount -l /mnt
    cd /vusim
    env -i PATH=/usr/sbin:/usr/bin HOME=/root LANG=C.UTF-8 bash -c "./dev demo && ./dev test"' "$root"
"${as_root[@]}" rm -rf --one-file-system "$root"
