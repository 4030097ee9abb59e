# shellcheck shell=bash disable=SC2034
# The Debian packages that ./dev needs, and how it gets them.

build_packages=(gcc make libc6-dev meson ninja-build pkg-config python3 libmbedtls-dev libpcsclite-dev
    libyaml-dev libjansson-dev libsqlite3-dev libutf8proc-dev libedit-dev libssl-dev zlib1g-dev
    libconfig-dev)
test_packages=(check pcscd pcsc-tools opensc vsmartcard-vpcd python3-pytest python3-pyscard
    python3-cryptography python3-yaml libosmocore-utils eapoltest hostapd tshark iproute2 openssl
    groff-base procps python3-pytest-xdist dbus-daemon dbus-bin ofono modemmanager)
lint_packages=(clang-format clang-tidy mypy shellcheck)
bench_packages=(pcscd vsmartcard-vpcd iproute2 openssl libosmocore-dev time tshark
    python3-cryptography)
[[ $(uname -m) != x86_64 ]] || bench_packages+=(libipsec-mb-dev)
fuzz_packages=(clang libclang-rt-dev llvm)
test_on_packages=(mmdebstrap debian-archive-keyring git)
picture_packages=(chromium fonts-dejavu-core)
package_packages=(build-essential debhelper)

# Installed, these would start with the machine and take its modems' serial ports. So they are only
# unpacked, into build-daemons/, where the tests look first.
daemon_packages=(ofono modemmanager)

unpack_daemon() {
    local folder=build-daemons/$1 libraries
    echo "dev: unpacking $1 into $folder, and not installing it, so that it never runs by itself" >&2
    rm -rf "$folder.new"
    mkdir -p "$folder.new"
    (cd "$folder.new" && apt-get download -qq "$1") || return
    mapfile -t libraries < <(dpkg-deb --field "$folder.new"/*.deb Depends | tr ',' '\n' |
        awk '$1 ~ /^lib/ { print $1 }')
    need "${libraries[@]}" && dpkg-deb --extract "$folder.new"/*.deb "$folder.new" && mv "$folder.new" "$folder"
}

need() {
    if ! command -v dpkg-query >/dev/null; then
        echo "dev: this is not Debian; assuming that you have the likes of: $*" >&2
        return
    fi
    local name missing=() daemons=() as_root=() options=(-y -qq --no-install-recommends)
    for name; do
        if [[ $(dpkg-query -W -f '${db:Status-Status} ' "$name" 2>/dev/null) == installed* ]]; then
            continue
        elif [[ " ${daemon_packages[*]} " != *" $name "* ]]; then
            missing+=("$name")
        elif [[ ! -d build-daemons/$name ]]; then
            daemons+=("$name")
        fi
    done
    ((${#missing[@]} + ${#daemons[@]})) || return 0

    ((${#missing[@]} == 0)) || echo "dev: installing ${missing[*]}" >&2
    if [[ " ${missing[*]} " == *" vsmartcard-vpcd "* ]]; then
        echo "dev: leaving out /etc/reader.conf.d/vpcd, which would make pcscd listen on every interface" >&2
        options+=(-o Dpkg::Options::=--path-exclude=/etc/reader.conf.d/vpcd)
    fi
    ((EUID == 0)) || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq >&2 || echo "dev: going on with the package lists as they are" >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install "${options[@]}" "${missing[@]}" >/dev/null || return
    for name in "${daemons[@]}"; do
        unpack_daemon "$name" || return
    done
}
