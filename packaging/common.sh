# shellcheck shell=bash disable=SC2034
# What the scripts here share. Sourcing it moves to the top of the checkout.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
umask 022

version=$(sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
target=${CARGO_TARGET_DIR:-$PWD/target}
dist=$target/dist

# A scratch folder. It goes when the script ends, and so do the script's background jobs.
work=$(mktemp -d)
clean_up() {
    local job
    for job in $(jobs -p); do
        kill "$job" 2>/dev/null || true
    done
    wait
    rm -rf "$work"
}
trap clean_up EXIT

fail() {
    echo "error: $*" >&2
    exit 1
}

# need PACKAGE|COMMAND:PACKAGE...: installs the Debian packages that are missing, or names them.
need() {
    local missing=() item sudo=
    for item; do
        case $item in
            *:*) command -v "${item%:*}" >/dev/null ;;
            *) dpkg-query -Wf '${Status}' "$item" 2>/dev/null | grep -q 'ok installed' ;;
        esac || missing+=("${item#*:}")
    done
    [ ${#missing[@]} = 0 ] && return
    command -v apt-get >/dev/null || fail "install what Debian calls: ${missing[*]}"
    echo "Installing ${missing[*]}"
    [ "$(id -u)" = 0 ] || sudo=sudo
    $sudo apt-get update -qq
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# cargo_for_windows COMMAND ARGUMENT...: runs Cargo for Windows, in a target folder of its own.
triple=x86_64-pc-windows-gnu
cargo_for_windows() {
    local flags=(--locked --target "$triple" --target-dir "$target/windows")
    # Even a check needs these, for the import libraries that crates make, and for SQLite.
    need x86_64-w64-mingw32-dlltool:binutils-mingw-w64-x86-64 x86_64-w64-mingw32-gcc:gcc-mingw-w64-x86-64
    if [ -d "$(rustc --print target-libdir --target $triple)" ]; then
        cargo "$@" "${flags[@]}"
    else
        # Without `rustup target add`, Debian's own Rust builds the standard library from source.
        need rustc-web cargo-web rust-web-src
        RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 /usr/bin/cargo "$@" "${flags[@]}" -Zbuild-std=std,panic_abort
    fi
}

# await WHAT COMMAND...: repeats the command until it succeeds, for a minute at most.
await() {
    local deadline=$((SECONDS + 60))
    until "${@:2}" >/dev/null 2>&1; do
        [ $SECONDS -lt $deadline ] || fail "gave up waiting for $1"
        sleep 0.2
    done
}

# papers FOLDER: puts there what every package carries beside the programs.
papers() {
    mkdir -p "$1/assets"
    cp -R docs "$1"
    sed -E 's/\((LICENSE-[A-Z]+)\)/(\1.txt)/g' README.md >"$1/README.md"
    cp assets/lobby.ron "$1/assets"
    cp LICENSE-MIT "$1/LICENSE-MIT.txt"
    cp LICENSE-APACHE "$1/LICENSE-APACHE.txt"
    cp assets/notices.txt "$1/NOTICES.txt"
}

# checksum FILE...: writes FILE.sha256 beside each package in $dist.
checksum() (
    cd "$dist"
    for file; do
        shasum -a 256 "$file" | tee "$file.sha256"
    done
)
