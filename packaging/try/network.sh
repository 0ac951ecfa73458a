#!/bin/sh
# Tries the HTTP API and PJLink with other people's clients: curl, Schemathesis, pypjlink2 and
# aiopjlink. They talk to the real program and a simulated wall, on loopback.
#
#     packaging/try/network.sh [PATH/TO/wallwright-cli]
#
# It needs curl, and Python 3 with venv. The clients go into $VENV, which is kept for the next time.
set -eu

here=$(cd "$(dirname "$0")" && pwd)
cli=$(realpath "${1:-$here/../../target/debug/wallwright-cli}")
venv=${VENV:-${TMPDIR:-/tmp}/wallwright-network-clients}
if [ ! -x "$venv/bin/schemathesis" ]; then
    python3 -m venv "$venv"
    "$venv/bin/pip" install --quiet 'schemathesis==4.*' 'pypjlink2==1.2.*' 'aiopjlink==1.*'
fi

work=$(mktemp -d)
started=
# shellcheck disable=SC2086
trap 'kill $started 2>/dev/null; wait; rm -rf "$work"' EXIT
cd "$work"
export WALLWRIGHT_CONFIG_DIR="$work" WALLWRIGHT_PJLINK_PASSWORD=Try4352 NO_PROXY=127.0.0.1 no_proxy=127.0.0.1

# Runs a command until it succeeds, for at most a minute.
eventually() {
    for _ in $(seq 300); do
        if "$@"; then return; fi
        sleep 0.2
    done
    echo "It never came true: $*" >&2
    exit 1
}

"$cli" simulate --model sirius --id 1-2 --listen gateway://127.0.0.1:0 >chain 2>/dev/null &
started=$!
eventually test -s chain
cat >site.ron <<END
(version: 3, name: "Museum",
    links: [(via: "$(head -n 1 chain)", model: "sirius", displays: [(id: 1, cell: (1, 1)), (id: 2, cell: (2, 1))])],
    walls: [(name: "Lobby", columns: 2, rows: 1, scenes: [
        (name: "Morning", layout: "Full", level: 80, set: {"power": "on"}),
        (name: "Evening", level: 30, set: {"power": "on"})])],
    schedule: (events: [(at: "03:00", scene: "Evening")]))
END
token=$("$cli" access site.ron add "Try")
"$cli" run site.ron --listen 127.0.0.1:0 --pjlink 127.0.0.1:0=Lobby >log 2>&1 &
started="$! $started"
eventually grep -q '^pjlink://' log
url=$(grep -m 1 '^http://' log)

echo "== curl"
shows() { curl -fsS -H "Authorization: Bearer $token" "$url/api/v1/site" | grep -q "$1"; }
curl -fsS -H "Authorization: Bearer $token" -d '{"name": "Morning"}' "$url/api/v1/walls/Lobby/scene"
eventually shows '"scene":"Morning"'
echo " recalled Morning"

"$venv/bin/python" "$here/pjlink_clients.py" "$(sed -n 's/^pjlink:.*://p' log)"

echo "== Schemathesis"
cat >schemathesis.toml <<END
[parameters]
"path.wall" = "Lobby"
END
# The stream has no end, and the Rust tests read it.
"$venv/bin/schemathesis" run "$url/api/v1/openapi.json" --checks all --exclude-path /api/v1/events \
    --header "Authorization: Bearer $token" --rate-limit 40/s --max-examples "${EXAMPLES:-40}" --seed 1
shows '"name":"Museum"'
