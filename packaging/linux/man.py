#!/usr/bin/env python3
"""Prints a program's man page, made from its own help so that the two cannot differ."""

import re
import subprocess
import sys
from pathlib import Path

PROGRAM = sys.argv[1]
NAME = Path(PROGRAM).name


def ask(*args):
    return subprocess.check_output([PROGRAM, *args], encoding="utf-8").strip()


def roff(text):
    text = text.strip().replace("\\", "\\e").replace("-", "\\-").replace("`", "")
    return "\\&" + re.sub(r"[^ -~]", lambda match: f"\\[u{ord(match[0]):04X}]", text)


def show(lines):
    for line in lines:
        if line.startswith("Usage: "):
            print(f"\\fB{roff(line.removeprefix('Usage: '))}\\fR")
        elif item := re.fullmatch(r"(?: {2,6}(?=[-<\[])| {2}(?=[a-z]))(\S.*?)(?: {2,}(.*))?", line):
            print(f".TP\n\\fB{roff(item[1])}\\fR\n{roff(item[2] or '')}")
        elif indent := len(line) - len(line.lstrip()):
            print(f".br\n{roff(line)}" if indent > 6 else f".ti +{indent}n\n{roff(line)}")
        else:
            print(roff(line) if line else ".PP")


summary, *overview = ask("-h").splitlines()
print(f'.TH {NAME.upper()} 1 "" "{ask("--version")}" "User Commands"\n.nh\n.ad l')
print(f".SH NAME\n{NAME} \\- {summary}\n.SH DESCRIPTION")
show(overview[1:])
commands = re.findall(r"^  (?!help )([a-z][a-z-]*)  ", "\n".join(overview), re.M)
if commands:
    print(".SH COMMANDS")
for command in commands:
    print(f".SS {command}")
    show(ask(command, "-h").splitlines())
other = "wallwright" if commands else "wallwright\\-cli"
print(f".SH SEE ALSO\n.BR {other} (1),\nand the manual in\n.IR /usr/share/doc/wallwright .")
