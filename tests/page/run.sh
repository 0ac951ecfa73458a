#!/usr/bin/env bash
# Lints and type-checks the phone page, and drives it in Chromium against the debug program.
# WALLWRIGHT_CLI names another program to use, and CHROMIUM another browser.
# shellcheck source=tests/page/tools.sh
. "$(dirname "$0")/tools.sh"

tests/page/node_modules/.bin/eslint --config tests/page/eslint.config.js assets/page tests/page
tests/page/node_modules/.bin/tsc --project tests/page
node --test-reporter=spec "$@" tests/page/page.test.js
