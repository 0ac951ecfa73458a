#!/usr/bin/env bash
# Builds the portable zip and the installer for Windows, on Debian or Ubuntu.
# shellcheck source=packaging/common.sh
. "$(dirname "$0")/common.sh"
need gcc:gcc libc6-dev x86_64-w64-mingw32-gcc:gcc-mingw-w64-x86-64 makensis:nsis zip:zip shasum:perl

cargo_for_windows build --release

name=wallwright-$version-windows-x86_64
papers "$work/$name"
cp "$target/windows/$triple"/release/wallwright{,-cli}.exe "$work/$name"
# The C start-up code in both programs comes from MinGW-w64.
cp /usr/share/doc/mingw-w64-common/copyright "$work/$name/NOTICES-MinGW.txt"

mkdir -p "$dist"
rm -f "$dist/$name.zip"
(cd "$work" && zip -qr9X "$dist/$name.zip" "$name")

# The uninstaller removes the files by name, so that whatever the user saved beside them stays.
# shellcheck disable=SC2016
find "$work/$name" -mindepth 1 -depth -type f -printf 'Delete "$INSTDIR/%P"\n' -o -printf 'RMDir "$INSTDIR/%P"\n' |
    tr / '\134' >"$work/remove.nsh"
makensis -V2 -WX -DVERSION="$version" -DFILES="$work/$name" -DREMOVE="$work/remove.nsh" \
    -DOUT="$dist/$name-setup.exe" packaging/windows/installer.nsi

checksum "$name.zip" "$name-setup.exe"
