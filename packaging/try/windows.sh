#!/usr/bin/env bash
# Tries the packages that packaging/windows.sh built under Wine: installs, applies a wall through
# a COM port with each program, and uninstalls.
# shellcheck source=packaging/try/common.sh
. "$(dirname "$0")/common.sh"
need wine wine64 unzip:unzip x86_64-w64-mingw32-gcc:gcc-mingw-w64-x86-64

name=wallwright-$version-windows-x86_64
(cd "$dist" && shasum --check "$name.zip.sha256" "$name-setup.exe.sha256")
unzip -q "$dist/$name.zip"
cmp "$checkout/assets/notices.txt" "$name/NOTICES.txt"

# The Windows simulator cannot make a pseudo-terminal.
cargo build --release --locked --manifest-path "$checkout/Cargo.toml" --bin wallwright-cli
start_screen
start_chain "$target/release/wallwright-cli"

# Without the overrides, Wine offers to download Mono and Gecko, and adds to the desktop's menus.
export WINEPREFIX=$work/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe='
trap 'wineserver -k || true; clean_up' EXIT
wine wineboot --init
wine reg add 'HKLM\Software\Wine\Ports' /v COM9 /d "$work/port" /f >/dev/null
wineserver -w

# Windows 10 has this library, and Wine 8 does not.
library=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
[ -e "$library" ] || x86_64-w64-mingw32-gcc -shared -o "$library" -x c - -ladvapi32 <<'C'
unsigned char SystemFunction036(void *, unsigned long);
__declspec(dllexport) int ProcessPrng(void *bytes, unsigned long long count) { return SystemFunction036(bytes, count); }
C

echo "The portable zip"
apply_by_cli COM9 wine "$name/wallwright-cli.exe"
apply_by_run COM9 wine "$name/wallwright-cli.exe"

echo "The installer"
user=$WINEPREFIX/drive_c/users/$(id -un)
folder=$user/AppData/Local/Programs/Wallwright
shortcut="$user/AppData/Roaming/Microsoft/Windows/Start Menu/Programs/Wallwright.lnk"
listed() { wine reg query 'HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Wallwright' >/dev/null; }
wine "$dist/$name-setup.exe" /S
diff --recursive --exclude uninstall.exe "$name" "$folder"
[ -e "$shortcut" ] || fail "the Start menu has no entry"
listed || fail "the list of installed programs has no entry"

new_wall COM9 wine "$folder/wallwright-cli.exe"
apply_by_window windows wine "$folder/wallwright.exe"
check_wall COM9 wine "$folder/wallwright-cli.exe"

echo "The uninstaller"
cp wall.ron "$folder"
wine "$folder/uninstall.exe" /S
wineserver -w
[ "$(ls "$folder")" = wall.ron ] || fail "only the user's wall.ron should be left, not: $(ls "$folder")"
[ ! -e "$shortcut" ] || fail "the Start menu entry is left"
! listed || fail "the entry in the list of installed programs is left"
echo "The Windows packages work under $(wine --version)."
