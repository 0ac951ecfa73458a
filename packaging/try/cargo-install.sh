#!/usr/bin/env bash
# Runs `cargo install` on the checkout, on the `cargo package` archive and on the last commit,
# and applies a wall with the programs from each.
# shellcheck source=packaging/try/common.sh
. "$(dirname "$0")/common.sh"
need gcc:gcc libc6-dev git:git libegl1 libfontconfig1 libgl1 libxcursor1 libxi6 libxkbcommon-x11-0

# One build folder for all three, so that the dependencies are compiled once.
export CARGO_TARGET_DIR=$target

cargo install --locked --root path --path "$checkout"

cargo package --locked --no-verify --allow-dirty --manifest-path "$checkout/Cargo.toml"
tar -xzf "$target/package/wallwright-$version.crate" --touch
cargo install --locked --root archive --path "wallwright-$version"
rm -r "wallwright-$version"

cargo install --locked --root git --git "file://$checkout"

start_screen
start_chain path/bin/wallwright-cli
for source in path archive git; do
    try_programs "install-$source" $source/bin
done
