#!/usr/bin/env python3
"""Writes assets/notices.txt from the crates that the programs link and from the fonts' licences.

With --check it writes nothing, and fails if the file is stale.
"""

import json
import re
import subprocess
import sys
import textwrap
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
NOTICES = ROOT / "assets/notices.txt"
TARGETS = ["x86_64-unknown-linux-gnu", "x86_64-pc-windows-gnu", "aarch64-apple-darwin", "x86_64-apple-darwin"]
HEADER = """\
Wallwright is free software under the MIT licence or the Apache License 2.0, as
you choose. It contains the work of others, listed here above each licence text.
Where a crate offers the Apache License among others, we take that one. Not every
crate is used on every system. The source of each crate is published, unchanged,
in Rust's public crate registry under the name and version given.
"""


def cargo(*args):
    return subprocess.check_output(["cargo", *args, "--locked", "--quiet"], cwd=ROOT, encoding="utf-8")


def linked_crates():
    """Build scripts, macros and test tools leave no code of their own in the programs."""
    targets = [f"--target={target}" for target in TARGETS]
    tree = cargo("tree", "--edges=normal,no-proc-macro", "--prefix=none", *targets)
    linked = set(re.findall(r"^(\S+) v(\S+)", tree, re.M))
    platforms = [f"--filter-platform={target}" for target in TARGETS]
    packages = json.loads(cargo("metadata", "--format-version=1", *platforms))["packages"]
    return [crate for crate in packages if crate["source"] and (crate["name"], crate["version"]) in linked]


def read(path):
    lines = path.read_text(encoding="utf-8-sig").splitlines()
    return textwrap.dedent("\n".join(line.rstrip() for line in lines)).strip("\n")


def files(crate, pattern):
    folder = Path(crate["manifest_path"]).parent
    return sorted(path for path in folder.iterdir() if path.is_file() and re.match(pattern, path.name, re.I))


def licences(crate, crates):
    """The texts that must travel with this crate."""
    terms = crate["license"]
    texts = [read(path) for path in files(crate, "notice|licen.e-third")]
    if "Apache-2.0" in terms and " AND " not in terms:
        return [read(ROOT / "LICENSE-APACHE"), *texts]
    if own := files(crate, "licen[cs]e(?!.*gpl)|copying"):
        return [read(path) for path in own] + texts
    # Some crates name a licence and ship no text.
    if terms == "MIT":
        authors = ", ".join(re.sub(" <.*>", "", author) for author in crate["authors"]) or "its authors"
        return [re.sub("Copyright .*", f"Copyright (c) {authors}", read(ROOT / "LICENSE-MIT"), count=1)]
    if terms == "BSL-1.0":
        return [read(next(path for other in crates for path in files(other, "license-boost")))]
    sys.exit(f"error: {crate['name']} ships no text for {terms}")


def notices():
    fonts = sorted((ROOT / "assets/fonts").glob("*-LICENSE.txt"), key=lambda path: path.name.lower())
    works = [(path.name.removesuffix("-LICENSE.txt"), read(path)) for path in fonts]
    works.append(("the Rust standard library", read(ROOT / "LICENSE-APACHE")))
    crates = sorted(linked_crates(), key=lambda crate: (crate["name"], crate["version"]))
    for crate in crates:
        works += [(f"{crate['name']} {crate['version']}", text) for text in licences(crate, crates)]

    # Texts that differ only in their line breaks are one text.
    groups = {}
    for name, text in works:
        groups.setdefault("".join(text.split()), (text, {}))[1][name] = None
    parts = [HEADER]
    for text, names in groups.values():
        users = textwrap.fill(", ".join(names), 80, break_on_hyphens=False)
        parts.append(f"{'=' * 80}\n{users}\n{'-' * 80}\n{text}\n")
    return "\n".join(parts).encode()


if sys.argv[1:] != ["--check"]:
    NOTICES.write_bytes(notices())
elif NOTICES.read_bytes() != notices():
    sys.exit("error: assets/notices.txt is stale: run packaging/notices.py")
