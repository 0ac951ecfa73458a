# shellcheck shell=bash
# Installs and builds what the scripts here need. Sourcing it moves to the top of the checkout.
# shellcheck source=packaging/common.sh
. "$(dirname "${BASH_SOURCE[0]}")/../../packaging/common.sh"
need node:nodejs npm:npm "${CHROMIUM:-chromium}:chromium"

if ! [ tests/page/node_modules/.package-lock.json -nt tests/page/package-lock.json ]; then
    npm ci --prefix tests/page --ignore-scripts --no-audit --no-fund
fi
if [ -z "${WALLWRIGHT_CLI:-}" ]; then
    # `cargo build` would choose other features than `cargo test` did, and so compile again.
    cargo test --locked --no-run --test cli
    export WALLWRIGHT_CLI=$target/debug/wallwright-cli
fi
