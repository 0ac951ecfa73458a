# shellcheck shell=bash disable=SC2034
# The main job, for the scripts here to do with a packaged program: put a wall on simulated displays.
# Sourcing it moves to a scratch folder, which also takes the programs' settings.
# shellcheck source=packaging/common.sh
. "$(dirname "${BASH_SOURCE[0]}")/../common.sh"
need socat:socat Xvfb:xvfb xdotool:xdotool xwd:x11-apps xwdtopnm:netpbm libgl1-mesa-dri

checkout=$PWD
shots=$target/tried
cd "$work"
export XDG_CONFIG_HOME=$work/config XDG_DATA_HOME=$work/data XDG_STATE_HOME=$work/state XDG_CACHE_HOME=$work/cache
export DBUS_SESSION_BUS_ADDRESS=disabled:
unset WAYLAND_DISPLAY

start_screen() {
    # The server picks a free number itself, so no key is ever sent to someone else's screen.
    Xvfb -displayfd 3 -screen 0 1280x800x24 -nolisten tcp -noreset 3>screen.txt 2>/dev/null &
    await "the X server" test -s screen.txt
    DISPLAY=:$(cat screen.txt)
    export DISPLAY
}

# start_chain CLI: puts four simulated displays behind the serial port $work/port.
# What reaches them is copied to $work/sent.
start_chain() {
    "$1" simulate --model multivision --id 1-4 --pty >chain.txt 2>/dev/null &
    await "the simulator" grep -q /dev/ chain.txt
    socat -r sent "pty,rawer,link=$work/port" "file:$(head -n 1 chain.txt),rawer" &
    await "the serial port" test -e port
}

# new_wall VIA CLI...: writes wall.ron. Each wall has its own gap, so none passes on what the last one left.
gap=0
new_wall() {
    gap=$((gap + 1))
    rm -f wall.ron
    "${@:2}" new wall.ron --via "$1" --model multivision --size 2x2 --gap "$gap,5"
    "${@:2}" plan wall.ron | grep -o '^F5\( [0-9A-F][0-9A-F]\)\{5\}' >frames
    sent_before=$(wc -c <sent)
}

wall_was_sent() {
    local bytes frame
    bytes=$(od -An -v -tx1 -j "$sent_before" sent | tr -d '\n' | tr a-f A-F)
    while read -r frame; do
        [[ $bytes == *"$frame"* ]] || return 1
    done <frames
}

# A write takes 6 bytes, and the question that reads it back 5.
wall_was_read_back() {
    [ $(($(wc -c <sent) - sent_before)) -ge $(($(wc -l <frames) * 11)) ]
}

# check_wall VIA CLI...: asks the displays for their places.
check_wall() {
    local held expected="1 1 $gap 2 1 $gap 1 2 $gap 2 2 $gap"
    held=$("${@:2}" get --via "$1" --model multivision --id 1-4 x-position y-position x-gap --json |
        grep -o '"value": *[0-9]*' | grep -o '[0-9]*' | xargs)
    [ "$held" = "$expected" ] || fail "the displays hold $held, not $expected"
}

# As check_wall, but it only says whether they do.
holds_wall() (
    trap - EXIT
    check_wall "$@"
)

# apply_by_cli VIA CLI...
apply_by_cli() {
    new_wall "$@"
    "${@:2}" apply wall.ron | tail -n 1
    check_wall "$@"
}

# apply_by_run VIA CLI...: has `run` take the layout over HTTP, and lend its port to another command.
apply_by_run() {
    local pid address token
    need curl:curl
    new_wall "$@"
    token=$("${@:2}" access wall.ron add trial | tr -d '\r')
    "${@:2}" run wall.ron --listen 127.0.0.1:0 >run.txt &
    pid=$!
    await "run to take charge" grep -q 'In charge' run.txt
    address=$(head -n 1 run.txt | tr -d '\r')
    await "run to take the order" curl --fail --noproxy '*' --oauth2-bearer "$token" \
        --json '{"name": "Full"}' "$address/api/v1/walls/Wall/scene"
    await "run to apply the wall" holds_wall "$@"
    grep -q Lent run.txt || fail "run did not lend its port: $(cat run.txt)"
    kill $pid
    wait $pid || true
    "${@:2}" access wall.ron revoke trial
    echo "run applied the wall, and lent its port."
}

# screenshot NAME
screenshot() {
    mkdir -p "$shots"
    xwd -root -silent | xwdtopnm -quiet | pnmtopng -quiet >"$shots/$1.png"
}

# Keys that arrive before the first frame or the connection are lost, so these are pressed until they work.
press_apply() {
    xdotool windowfocus "$1" key ctrl+k sleep 1 key ctrl+shift+Return sleep 2
    wall_was_sent
}

press_quit() {
    xdotool windowfocus "$1" key ctrl+q sleep 1 || true
    ! kill -0 "$2"
}

# apply_by_window NAME PROGRAM...: opens wall.ron, connects, applies and quits, and leaves NAME.png in $shots.
apply_by_window() {
    local search=(xdotool search --onlyvisible --name 'wall\.ron.*Wallwright|Wallwright.*wall\.ron') pid window
    "${@:2}" wall.ron &
    pid=$!
    await "the window" "${search[@]}"
    window=$("${search[@]}" | head -n 1)
    await "the window to apply the wall" press_apply "$window"
    await "the window to read the wall back" wall_was_read_back
    xdotool mousemove 0 0 sleep 1
    screenshot "$1"
    await "the window to close" press_quit "$window" $pid
    wait $pid || fail "the window ended with status $?"
    echo "The window applied the wall: $shots/$1.png"
}

# try_programs NAME FOLDER: does the job with each of the two Linux programs in the folder.
try_programs() {
    apply_by_cli "$work/port" "$2/wallwright-cli"
    new_wall "$work/port" "$2/wallwright-cli"
    apply_by_window "$1" "$2/wallwright"
    check_wall "$work/port" "$2/wallwright-cli"
    apply_by_run "$work/port" "$2/wallwright-cli"
}
