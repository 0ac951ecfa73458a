#!/usr/bin/env bash
# Builds Wallwright.app for Apple and Intel processors, on a Mac with rustup and Xcode's command line tools.
# UNTRIED: this script has never run on a Mac.
# shellcheck source=packaging/common.sh
. "$(dirname "$0")/common.sh"
[ "$(uname)" = Darwin ] || fail "this script runs only on macOS"

export MACOSX_DEPLOYMENT_TARGET=11.0
rustup target add aarch64-apple-darwin x86_64-apple-darwin
cargo build --release --locked --target aarch64-apple-darwin --target x86_64-apple-darwin

app=$work/Wallwright.app
mkdir -p "$app/Contents/MacOS" "$work/wallwright.iconset"
for program in wallwright wallwright-cli; do
    lipo -create -output "$app/Contents/MacOS/$program" "$target"/{aarch64,x86_64}-apple-darwin/release/$program
done
sed "s/@VERSION@/$version/; s/@MINIMUM@/$MACOSX_DEPLOYMENT_TARGET/" packaging/macos/Info.plist >"$app/Contents/Info.plist"
papers "$app/Contents/Resources"
for size in 16 32 128 256; do
    sips -z $size $size assets/icon/wallwright.png --out "$work/wallwright.iconset/icon_${size}x$size.png" >/dev/null
done
iconutil -c icns -o "$app/Contents/Resources/wallwright.icns" "$work/wallwright.iconset"

# Apple processors run only signed code. This signature names nobody.
codesign --force --sign - "$app/Contents/MacOS/wallwright-cli"
codesign --force --sign - "$app"

name=wallwright-$version-macos-universal.zip
mkdir -p "$dist"
ditto -c -k --keepParent "$app" "$dist/$name"
checksum "$name"
