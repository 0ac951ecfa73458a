#!/usr/bin/env bash
# Remakes docs/images/phone-dark.png from the real page. With a folder, it puts each view there, dark and light.
# shellcheck source=tests/page/tools.sh
. "$(dirname "$0")/tools.sh"
need imagemagick

views=${1:-$work}
node tests/page/pictures.js "$views"
convert "$views"/{overview,wall,remote}-dark.png -bordercolor '#4a505b' -border 1 \
    -bordercolor none -border 12x0 +append -strip docs/images/phone-dark.png
