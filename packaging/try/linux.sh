#!/usr/bin/env bash
# Checks the packages that packaging/linux.sh built, and applies a wall with the programs from each.
# shellcheck source=packaging/try/common.sh
. "$(dirname "$0")/common.sh"
need lintian:lintian desktop-file-validate:desktop-file-utils appstreamcli:appstream

deb=$dist/wallwright_${version}_$(dpkg --print-architecture).deb
name=wallwright-$version-linux-$(uname -m)
(cd "$dist" && shasum --check "$deb.sha256" "$name.tar.gz.sha256")
lintian --allow-root --fail-on error "$deb"

dpkg-deb --extract "$deb" deb
tar -xzf "$dist/$name.tar.gz"
desktop-file-validate deb/usr/share/applications/wallwright.desktop
appstreamcli validate --no-net deb/usr/share/metainfo/*.xml
cmp "$checkout/assets/notices.txt" deb/usr/share/doc/wallwright/NOTICES.txt
cmp "$checkout/assets/notices.txt" "$name/share/doc/wallwright/NOTICES.txt"

mapfile -t depends < <(dpkg-deb --field "$deb" Depends | tr , '\n' | awk '{ print $1 }')
need "${depends[@]}"

start_screen
start_chain deb/usr/bin/wallwright-cli
try_programs deb deb/usr/bin
try_programs tarball "$name/bin"
