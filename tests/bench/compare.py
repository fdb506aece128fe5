#!/usr/bin/env python3
"""Measure the console and its peers, and print each row against the best peer for that row."""

import argparse
import subprocess
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import peers
import recordings
import workloads
from workloads import Size

# fbcon draws each line of a flood that scrolls. That takes it a hundred times as long as kmscon, and minutes.
FLOODS_FOR_FBCON = ("cursor.vt", "dense.vt")


class Table(NamedTuple):
    mode: str
    cells: Size
    on_boot_frame: bool = False

    @property
    def name(self) -> str:
        return self.mode + ("-boot" if self.on_boot_frame else "")

    @property
    def is_text(self) -> bool:
        return self.mode == str(self.cells)


TABLES = (
    Table("1024x768x32", Size(128, 48)),
    Table("80x25", Size(80, 25)),
    Table("1920x1080x32", Size(240, 67), on_boot_frame=True),
    Table("3840x2160x32", Size(480, 135), on_boot_frame=True),
)


def viscons(args: argparse.Namespace, table: Table, folder: Path, more: Sequence[str] = ()) -> str:
    command = [str(args.viscons), "bench", "--stored", "--mode", table.mode, *more, str(folder)]
    if not args.wall:
        command.append("--icount")
    if table.on_boot_frame:
        # The peers' cells, in place of the larger ones that a large display gets.
        command += ["--boot-framebuffer", "--set", "font=8x16", "--set", "scale=1"]
    return subprocess.check_output(command, text=True)


def contenders(table: Table, job: peers.Job) -> dict[str, Callable[[], str]]:
    if table.is_text:
        return {"vgacon": partial(peers.linux_console, job)}
    floods = [path for path in job.workloads if path.suffix == ".vt"]
    for_fbcon = [path for path in job.workloads if path not in floods or path.name in FLOODS_FOR_FBCON]
    found: dict[str, Callable[[], str]] = {"fbcon": partial(peers.linux_console, job._replace(workloads=for_fbcon))}
    if job.count_instructions:
        found["kmscon"] = partial(peers.kmscon, job._replace(workloads=floods))
    return found


def parse(rows: str) -> dict[str, list[int]]:
    """By row: its bytes, its time and, for viscons, the bytes stored."""
    return {name: [int(field) for field in fields] for name, *fields in map(str.split, rows.splitlines()[1:])}


def ratio(theirs: int, ours: int) -> str:
    if ours == 0:
        return ""
    return f"{theirs / ours:,.0f}" if theirs >= 10 * ours else f"{theirs / ours:.2g}"


def markdown(ours: str, theirs: dict[str, str], unit: str) -> str:
    times = {peer: parse(rows) for peer, rows in theirs.items()}
    lines = [f"| Row | {unit} | Bytes stored | Best peer | The peer's | Peer ÷ ours |", "|---|--:|--:|---|--:|--:|"]
    for name, (_, time, stored) in parse(ours).items():
        best = min(((rows[name][1], peer) for peer, rows in times.items() if name in rows), default=None)
        beside = f"{best[1]} | {best[0]:,} | {ratio(best[0], time)}" if best else "| |"
        lines.append(f"| `{name}` | {time:,} | {stored:,} | {beside} |")
    return "\n".join(lines)


def measure(table: Table, args: argparse.Namespace) -> str:
    folder, unit = args.folder / str(table.cells), "Nanoseconds" if args.wall else "Instructions"
    if not (args.reuse and (folder / "source.writes").exists()):
        workloads.write(folder, table.cells)
        recordings.write(folder, table.cells)
    files = sorted([*folder.glob("*.vt"), *folder.glob("*.writes")])
    job = peers.Job(table.mode, table.cells, files, not args.wall, args.folder.resolve())
    theirs = {}
    for peer, run in contenders(table, job).items():
        result = args.folder / f"{table.name}.{peer}.{unit.lower()}"
        if not (args.reuse and result.exists()):
            print(f"{table.name}: {peer}", file=sys.stderr)
            result.write_text(run())
        theirs[peer] = result.read_text()
    print(f"{table.name}: viscons", file=sys.stderr)
    return markdown(viscons(args, table, folder), theirs, unit)


def smooth_text(args: argparse.Namespace) -> str:
    """A whole frame in a smooth font, beside one in the bitmap font of the same size."""
    table = Table("1920x1080x32", Size(160, 45))
    folder = args.folder / str(table.cells)
    workloads.write(folder, table.cells)
    lines, times = ["| Font | `switch` | Bytes stored | ÷ bitmap |", "|---|--:|--:|--:|"], []
    for font in ("12x24", "smooth-12x24"):
        _, time, stored = parse(viscons(args, table, folder, ("--row", "switch", "--set", f"font={font}")))["switch"]
        times.append(time)
        lines.append(f"| `{font}` | {time:,} | {stored:,} | {time / times[0]:.2f} |")
    return "\n".join(lines)


def main(arguments: Sequence[str]) -> None:
    tables = {table.name: partial(measure, table) for table in TABLES} | {"smooth": partial(smooth_text)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("viscons", type=Path, help="a release build of the launcher")
    parser.add_argument("folder", type=Path, help="for the workloads, the peers' packages and their results")
    parser.add_argument("--table", action="append", choices=tables, help="default: all")
    parser.add_argument("--wall", action="store_true", help="wall time, without kmscon; needs an idle machine")
    parser.add_argument("--reuse", action="store_true", help="keep the last run's workloads and peer results")
    args = parser.parse_args(arguments)
    for name in args.table or tables:
        print(f"\n### {name}\n\n{tables[name](args)}", flush=True)


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"compare.py: {error}")
