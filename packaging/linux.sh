#!/usr/bin/env bash
# Builds the .deb and the tarball, on Debian or Ubuntu.
# Usage: linux.sh [FOLDER]   With a folder, packs the two programs in it instead of a release build.
programs=${1:+$(realpath "$1")}
# shellcheck source=packaging/common.sh
. "$(dirname "$0")/common.sh"
need gcc:gcc libc6-dev strip:binutils dpkg-shlibdeps:dpkg-dev python3:python3 shasum:perl

if [ -z "$programs" ]; then
    cargo build --release --locked
    programs=$target/release
fi
SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-$(date +%s)}
export SOURCE_DATE_EPOCH

# Both packages hold this tree.
usr=$work/deb/usr
share=$usr/share
put() { install -D -m 644 "$1" "$share/$2"; }
install -D -s -t "$usr/bin" "$programs"/wallwright{,-cli}
put packaging/linux/wallwright.desktop applications/wallwright.desktop
install -D -m 644 -t "$usr/lib/systemd/user" packaging/linux/wallwright@.service
put assets/icon/wallwright.svg icons/hicolor/scalable/apps/wallwright.svg
put assets/icon/wallwright.png icons/hicolor/256x256/apps/wallwright.png
sed "s/@VERSION@/$version/; s/@DATE@/$(date -uI -d "@$SOURCE_DATE_EPOCH")/" packaging/linux/metainfo.xml |
    put /dev/stdin metainfo/org.example.wallwright.metainfo.xml
for program in wallwright wallwright-cli; do
    packaging/linux/man.py "$usr/bin/$program" | gzip -9n | put /dev/stdin man/man1/$program.1.gz
done
"$usr/bin/wallwright-cli" completions bash | put /dev/stdin bash-completion/completions/wallwright-cli
"$usr/bin/wallwright-cli" completions zsh | put /dev/stdin zsh/vendor-completions/_wallwright-cli
"$usr/bin/wallwright-cli" completions fish | put /dev/stdin fish/vendor_completions.d/wallwright-cli.fish
papers "$share/doc/wallwright"

mkdir -p "$dist"
name=wallwright-$version-linux-$(uname -m)
tar -czf "$dist/$name.tar.gz" --owner=0 --group=0 --sort=name -C "$work/deb" --transform "s/^usr/$name/" usr

# Debian keeps the licences in one file, and wants a change log.
rm "$share"/doc/wallwright/LICENSE-*
sed -Ei 's/\(LICENSE-[A-Z]+\.txt\)/(copyright)/g' "$share/doc/wallwright/README.md"
cat packaging/linux/copyright LICENSE-MIT | put /dev/stdin doc/wallwright/copyright
put packaging/linux/lintian-overrides lintian/overrides/wallwright
maintainer='The Wallwright developers <wallwright@example.org>'
printf 'wallwright (%s) unstable; urgency=medium\n\n  * Release %s.\n\n -- %s  %s\n' \
    "$version" "$version" "$maintainer" "$(date -uR -d "@$SOURCE_DATE_EPOCH")" |
    gzip -9n | put /dev/stdin doc/wallwright/changelog.gz

# dpkg-shlibdeps insists on a debian/control, and sees only the libraries that are linked.
install -D /dev/null "$work/debian/control"
mkdir "$work/deb/DEBIAN"
linked=$(cd "$work" && dpkg-shlibdeps -O "$usr"/bin/* | cut -d= -f2-)
arch=$(dpkg --print-architecture)
sed "s/@VERSION@/$version/; s/@ARCH@/$arch/; s/@MAINTAINER@/$maintainer/; s/@LINKED@/$linked/
     s/@SIZE@/$(du -sk --apparent-size "$usr" | cut -f1)/" packaging/linux/control >"$work/deb/DEBIAN/control"
(cd "$work/deb" && find usr -type f -exec md5sum {} + | sort -k2 >DEBIAN/md5sums)
deb=wallwright_${version}_$arch.deb
dpkg-deb --root-owner-group -Zxz --build "$work/deb" "$dist/$deb" >/dev/null

checksum "$deb" "$name.tar.gz"
