#!/usr/bin/env bash
# Remakes the pictures in docs/images from the real window, on the demo wall.
# shellcheck source=packaging/try/common.sh
. "$(dirname "$0")/try/common.sh"
need imagemagick libegl1 libfontconfig1 libgl1 libxcursor1 libxi6 libxkbcommon-x11-0
(cd "$checkout" && cargo build --locked --bins)
export WALLWRIGHT_CONFIG_DIR=$work/settings
mkdir -p "$WALLWRIGHT_CONFIG_DIR" "$checkout/docs/images"
start_screen

click() {
    xdotool mousemove "$1" "$2" sleep 0.3 click 1 sleep 1
}

# open_demo THEME: recalls Morning on the demo wall, so that the hour does not matter, and selects
# its second display.
open_demo() {
    echo "(theme: $1)" >"$WALLWRIGHT_CONFIG_DIR/preferences.ron"
    "$target/debug/wallwright" --demo &
    await "the window" xdotool search --name Wallwright windowfocus
    xdotool sleep 3 key ctrl+2 sleep 1 key 1 sleep 4 key ctrl+1 sleep 1
    click 565 220
}

# keep NAME: takes the picture and closes the window.
keep() {
    xdotool mousemove 0 790 sleep 1
    xwd -root -silent | convert xwd:- -crop 1280x720+0+0 +repage -strip "$checkout/docs/images/$1.png"
    kill $!
    wait $! || true
}

open_demo dark
keep wall-dark

open_demo light
click 1183 94
xdotool key m sleep 0.5 key Down
keep remote-light

# Wall > Match panels, and then Match by meter.
open_demo dark
xdotool key Escape
click 115 18
click 150 285
sleep 1
click 1198 248
sleep 45
keep matching-dark

open_demo light
click 1225 18
keep operate-light

open_demo light
click 1005 18
keep schedule-light

# View > Staff panel, and then Start.
open_demo dark
click 228 18
click 250 167
click 843 372
sleep 2
keep staff-dark

WALLWRIGHT_CLI=$target/debug/wallwright-cli "$checkout/tests/page/picture.sh"
