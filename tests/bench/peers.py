"""Debian's Linux in QEMU, with its own console or with kmscon. Packages are unpacked, and nothing is installed."""

import getpass
import os
import re
import stat
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from workloads import Size

HERE = Path(__file__).resolve().parent
# The machine and the processor are the launcher's.
QEMU = (
    "timeout --foreground 1800 qemu-system-x86_64 -nodefaults -machine pc -accel tcg -cpu max -smp 1 -m 512 "
    "-nic none -vga std -global VGA.vgamem_mb=128 -display none -serial stdio -no-reboot"
)
COUNT_INSTRUCTIONS = "-icount shift=0,sleep=off -rtc base=2020-01-01,clock=vm -seed 1"
KERNEL_ARGUMENTS = (
    "console=ttyS0 quiet panic=-1 nokaslr mitigations=off nowatchdog tsc=reliable "
    "cryptomgr.notests iomem=relaxed fbcon=font:VGA8x16"
)
# SeaBIOS's numbers for the modes of the text screens, plus 0x200.
VIDEO = {Size(80, 25): "normal", Size(128, 48): "0x344", Size(240, 67): "0x392", Size(480, 135): "0x39a"}
BOCHS_MODULES = ("drm", "drm_kms_helper", "ttm", "drm_ttm_helper", "drm_vram_helper", "bochs")
KMSCON_PACKAGES = ("kmscon", "libtsm4", "libxkbcommon0", "libdrm2", "xkb-data")
LIBRARIES = "usr/lib/x86_64-linux-gnu"


class Job(NamedTuple):
    """What a peer is to measure."""

    mode: str
    cells: Size
    workloads: Sequence[Path]
    count_instructions: bool
    cache: Path


def unpack(packages: Sequence[str], root: Path) -> Path:
    if not root.exists():
        with tempfile.TemporaryDirectory(dir=root.parent) as work:
            download = ["apt-get", "-qq", "-o", f"APT::Sandbox::User={getpass.getuser()}", "download", *packages]
            subprocess.run(download, cwd=work, stdout=sys.stderr, check=True)
            for package in Path(work).glob("*.deb"):
                subprocess.run(["dpkg", "-x", package, "root"], cwd=work, check=True)
            Path(work, "root").rename(root)
    return root


def kernel(cache: Path) -> Path:
    depends = subprocess.check_output(["apt-cache", "depends", "linux-image-amd64"], text=True)
    package = re.search(r"linux-image-\d\S+", depends)
    if not package:
        sys.exit("apt knows no linux-image-amd64: run apt-get update")
    return unpack([package[0]], cache / package[0])


def kmscon_files(cache: Path) -> dict[str, Path]:
    root = unpack(KMSCON_PACKAGES, cache / "kmscon")
    program = root / "usr/libexec/kmscon/kmscon"
    environment = os.environ | {"LD_LIBRARY_PATH": str(root / LIBRARIES)}
    needed = subprocess.check_output(["ldd", program], env=environment, text=True)
    if missing := re.findall(r"(\S+) => not found", needed):
        sys.exit(f"install the packages that hold {', '.join(missing)}")
    own = [program, root / LIBRARIES / "kmscon/mod-bbulk.so", *(root / "usr/share/X11").rglob("*")]
    files = {str(path.relative_to(root)): path for path in own if path.is_file()}
    files |= {f"{LIBRARIES}/{name}": Path(path) for name, path in re.findall(r"(\S+) => (\S+)", needed)}
    return files | {"lib64/ld-linux-x86-64.so.2": Path("/lib64/ld-linux-x86-64.so.2")}


def cpio_entry(name: str, mode: int, data: bytes = b"") -> bytes:
    fields = (0, mode, 0, 0, 1, 0, len(data), 0, 0, 0, 0, len(name) + 1, 0)
    head = ("070701" + "".join(f"{field:08x}" for field in fields) + name + "\0").encode()
    return head + bytes(-len(head) % 4) + data + bytes(-len(data) % 4)


def initramfs(files: Mapping[str, Path]) -> bytes:
    folders = {"dev", "proc", "sys"} | {str(folder) for name in files for folder in Path(name).parents[:-1]}
    entries = [cpio_entry(name, stat.S_IFDIR | 0o755) for name in sorted(folders)]
    entries += [cpio_entry(name, stat.S_IFREG | 0o755, path.read_bytes()) for name, path in files.items()]
    return b"".join(entries) + cpio_entry("TRAILER!!!", 0)


def boot(job: Job, guest: str, files: Mapping[str, Path], qemu: str, arguments: str) -> str:
    """Runs the C program `guest` as process 1, and gives its rows as `viscons bench` prints them."""
    with tempfile.TemporaryDirectory(dir=job.cache) as folder:
        init, archive = Path(folder, "init"), Path(folder, "initramfs")
        subprocess.run(["gcc", "-O2", "-Wall", "-Wextra", "-static", "-s", "-o", init, HERE / guest], check=True)
        workloads = {f"workloads/{path.name}": path for path in job.workloads}
        archive.write_bytes(initramfs({**files, **workloads, "init": init}))
        command = [
            *f"{QEMU} {qemu} {COUNT_INSTRUCTIONS if job.count_instructions else ''}".split(),
            *("-kernel", str(next(kernel(job.cache).glob("boot/vmlinuz-*"))), "-initrd", str(archive)),
            *("-append", f"{KERNEL_ARGUMENTS} {arguments} CELLS={job.cells}"),
        ]
        said = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, check=False).stdout
    lines = said.decode(errors="replace").splitlines()
    if "@done" not in lines:
        sys.exit("\n".join([*lines, f"{guest} failed or ran out of time in {job.mode}"]))
    rows = ["\t".join(line.split()[1:]) for line in lines if line.startswith("@row ")]
    return "\n".join(["workload\tbytes\tns", *rows, ""])


def linux_console(job: Job) -> str:
    """fbcon on vesafb, which draws straight into video memory; in a text mode vgacon."""
    return boot(job, "fbcon_guest.c", {}, "", f"vga={VIDEO[job.cells]}")


def kmscon(job: Job) -> str:
    """kmscon on bochs-drm, with its 8x16 font. Its figures mean something only as instructions."""
    width, height, depth = job.mode.split("x")
    modules = {f"modules/{i}": next(kernel(job.cache).rglob(f"{name}.ko*")) for i, name in enumerate(BOCHS_MODULES)}
    monitor = f"-global VGA.xres={width} -global VGA.yres={height}"
    return boot(job, "kmscon_guest.c", kmscon_files(job.cache) | modules, monitor, f"video={width}x{height}-{depth}")
