"""Whether a folder is on a network share, where SQLite's locks and shared memory cannot be trusted."""

import re
import sys
from collections.abc import Iterable
from pathlib import Path, PurePath

_REMOTE_KINDS = {
    *("nfs", "nfs4", "cifs", "smb3", "smbfs", "afpfs", "afs", "ceph", "lustre", "9p", "vboxsf"),
    *("davfs", "webdav", "fuse.glusterfs", "fuse.gvfsd-fuse", "fuse.rclone", "fuse.sshfs"),
}
_DRIVE_REMOTE = 4  # in Windows' GetDriveType


def is_on_network_share(folder: Path) -> bool:
    """False where the system does not tell."""
    try:
        real = folder.resolve()
        if sys.platform == "win32":
            import ctypes

            return bool(ctypes.windll.kernel32.GetDriveTypeW(real.anchor) == _DRIVE_REMOTE)
        return is_remote(real, _mounts())
    except OSError:
        return False


def is_remote(folder: PurePath, mounts: Iterable[tuple[str, str]]) -> bool:
    """Of the places and kinds in `mounts`, the nearest above the folder counts, and of those the last."""
    kinds = {PurePath(place): kind for place, kind in mounts}
    return next((kinds[place] for place in (folder, *folder.parents) if place in kinds), "") in _REMOTE_KINDS


def linux_mounts(table: str) -> list[tuple[str, str]]:
    """From /proc/mounts, which writes a space as an octal escape."""
    found = re.findall(r"^\S+ (\S+) (\S+)", table, re.MULTILINE)
    return [
        (re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), place), kind) for place, kind in found
    ]


def macos_mounts(listing: str) -> list[tuple[str, str]]:
    """From what `mount` prints."""
    return re.findall(r" on (/.*) \((\w+)[^(]*\)$", listing, re.MULTILINE)


def _mounts() -> list[tuple[str, str]]:
    if sys.platform == "linux":
        return linux_mounts(Path("/proc/mounts").read_text(encoding="utf-8", errors="surrogateescape"))
    import subprocess

    return macos_mounts(subprocess.run(["/sbin/mount"], capture_output=True, check=False).stdout.decode())
