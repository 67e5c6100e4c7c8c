"""Runs a command with a terminal as its standard error, and prints what appears up to "left"."""

import os
import pty
import subprocess
import sys

ours, theirs = pty.openpty()
environment = {**os.environ, "TERM": "xterm"}
with subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=theirs, env=environment) as command:
    os.close(theirs)
    shown = b""
    while b" left" not in shown and len(shown) < 20_000:
        shown += os.read(ours, 1000)
    command.kill()
sys.stdout.buffer.write(shown)
