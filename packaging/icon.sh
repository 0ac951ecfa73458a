#!/usr/bin/env bash
# Remakes the PNG, the ICO, the installer's picture and the phone page's icons from assets/icon/wallwright.svg.
# shellcheck source=packaging/common.sh
. "$(dirname "$0")/common.sh"
need rsvg-convert:librsvg2-bin icotool:icoutils imagemagick

for size in 16 24 32 48 64 256; do
    rsvg-convert -w $size assets/icon/wallwright.svg -o "$work/$size.png"
done
cp "$work/256.png" assets/icon/wallwright.png
icotool --create -o assets/icon/wallwright.ico "$work"/{16,24,32,48,64}.png --raw "$work/256.png"
convert "$work/256.png" -resize 112x112 -background '#e9edf3' -gravity center -extent 164x314 -alpha remove \
    -type Palette -compress None BMP3:assets/icon/installer.bmp

# A phone cuts its own shape out of the icon, so there the ground goes to the edge, with a wide margin.
cp assets/icon/wallwright.svg assets/page/icon.svg
sed '/rx="5[12]"/d' assets/icon/wallwright.svg | rsvg-convert -w 432 |
    convert - -background '#1b202a' -gravity center -extent 512x512 -alpha remove -strip PNG8:assets/page/icon.png
