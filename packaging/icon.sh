#!/usr/bin/env bash
# Remakes the PNG and the ICO in assets/icon from the SVG.
# shellcheck source=packaging/common.sh
. "$(dirname "$0")/common.sh"
need rsvg-convert:librsvg2-bin icotool:icoutils

for size in 16 24 32 48 64 256; do
    rsvg-convert -w $size assets/icon/wallwright.svg -o "$work/$size.png"
done
cp "$work/256.png" assets/icon/wallwright.png
icotool --create -o assets/icon/wallwright.ico "$work"/{16,24,32,48,64}.png --raw "$work/256.png"
