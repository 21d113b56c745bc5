"""Who may use a file: its owner, group, mode, access control list and extended attributes."""

from __future__ import annotations

import errno
import os
import stat
import sys
from contextlib import suppress
from pathlib import Path

_PRIVATE = 0o600
# These vouch for the old bytes, so the kernel drops or renews them when a file is written.
_OF_THE_CONTENT = ("security.capability", "security.ima", "security.evm")


def copy_permissions(original: Path, handle: int) -> bool:
    """Give a new, private file the access of `original`, and its owner if that is allowed.

    False if the two would differ in more than the owner; the new file then stays private.
    """
    if sys.platform != "linux":
        return False  # Python can read access control lists nowhere else.
    old = original.stat()
    for owner in (-1, old.st_uid):
        with suppress(OSError):  # Only root may give a file away.
            os.fchown(handle, owner, old.st_gid)
    if os.fstat(handle).st_gid != old.st_gid:
        return False
    with suppress(OSError):
        wanted, inherited = _attributes(original), _attributes(handle)
        for name in inherited.keys() - wanted.keys():
            os.removexattr(handle, name)
        # The access list goes last, as it may take away the right to set the others.
        for name in sorted(wanted, key=lambda name: name.startswith("system.")):
            if inherited.get(name) != wanted[name]:
                os.setxattr(handle, name, wanted[name])
        if os.fstat(handle).st_mode != old.st_mode:
            os.fchmod(handle, stat.S_IMODE(old.st_mode))
        if (os.fstat(handle).st_mode, _attributes(handle)) == (old.st_mode, wanted):
            return True
    with suppress(OSError):  # Some file systems have no modes.
        os.fchmod(handle, _PRIVATE)
    return False


def _attributes(file: Path | int) -> dict[str, bytes]:
    try:
        names = os.listxattr(file)
    except OSError as error:
        if error.errno != errno.ENOTSUP:
            raise
        return {}
    return {name: os.getxattr(file, name) for name in names if name not in _OF_THE_CONTENT}
