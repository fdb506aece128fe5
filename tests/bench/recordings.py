"""Workloads in which every write is drawn: NAME.writes, with a NUL between two writes."""

import fcntl
import os
import select
import struct
import subprocess
import tempfile
import termios
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from workloads import Size

SOURCE = Path(__file__).with_name("fbcon_guest.c")
PROSE = "/usr/share/common-licenses/GPL-3"
LINES = 200
# A program has answered a key when it has been silent for this long.
QUIET_SECONDS = 0.15
PATIENCE_SECONDS = 20

VIM = ("vim", "-u", "NONE", "-i", "NONE", "-N", "-n", "-c", "syntax on | set number laststatus=2 backspace=2")
SESSIONS: Sequence[tuple[Sequence[str], Sequence[str]]] = (
    ((*VIM, SOURCE.name), (*"j" * 10, *"\x05" * 20, *"\x06\x06\x02", "o", *"return count;", "\r", *"\x7f" * 5)),
    (("less", PROSE), (*"j" * 20, *"   bb", *"k" * 10, "/", *"source", "\r", *"nnn")),
    (("bash", "--norc"), (*"ls -l --color /usr/share/common-licenses", "\r")),
)


def answer(terminal: int) -> bytes:
    """What a program writes from now until it falls silent."""
    output, wait = b"", float(PATIENCE_SECONDS)
    while select.select([terminal], [], [], wait)[0]:
        output += os.read(terminal, 1 << 16)
        wait = QUIET_SECONDS
    if not output:
        raise TimeoutError("a recorded program does not answer")
    return output


def record(command: Sequence[str], keys: Sequence[str], size: Size) -> Iterator[bytes]:
    """Runs a program on a pty, and yields its first screen and its answer to each key."""
    terminal, line = os.openpty()
    fcntl.ioctl(line, termios.TIOCSWINSZ, struct.pack("HHHH", size.rows, size.cols, 0, 0))
    with tempfile.TemporaryDirectory() as home:
        Path(home, SOURCE.name).write_bytes(SOURCE.read_bytes())
        # Every console in the benchmark knows Linux's sequences.
        environment = {"TERM": "linux", "LANG": "C.UTF-8", "HOME": home, "PATH": os.defpath, "PS1": "$ "}
        command = ("setsid", "--ctty", *command)
        with subprocess.Popen(command, stdin=line, stdout=line, stderr=line, cwd=home, env=environment) as program:
            try:
                time.sleep(1)
                yield b"\x1bc" + answer(terminal)
                for key in keys:
                    os.write(terminal, key.encode())
                    yield answer(terminal)
            finally:
                program.kill()
                os.close(terminal)
                os.close(line)


def programs(size: Size) -> list[bytes]:
    """Editing in vim, reading in less, and a command in bash."""
    return [output for command, keys in SESSIONS for output in record(command, keys, size)]


def source(size: Size) -> list[bytes]:
    """A screen of source code, and then lines of it that each scroll."""
    lines = [line[: size.cols - 1] + b"\r\n" for line in SOURCE.read_bytes().splitlines()] * 2
    return [b"".join(lines[: size.rows]), *lines[size.rows :][:LINES]]


def write(folder: Path, size: Size) -> None:
    for name, writes in (("programs", programs(size)), ("source", source(size))):
        (folder / f"{name}.writes").write_bytes(b"\0".join(piece.replace(b"\0", b"") for piece in writes))
