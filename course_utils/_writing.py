"""Write a file so that an interruption never leaves half of it."""

import contextlib
import os
import stat
from pathlib import Path


def write_whole(path: Path, content: bytes) -> None:
    """Write a hidden draft beside `path`, and put it in the file's place in one step."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}.draft")  # Two kernels may write at once.
    try:
        draft.write_bytes(content)
        if path.is_file():
            # nbgrader leaves its files read-only, and Windows will not replace such a file.
            with contextlib.suppress(PermissionError):  # It may be a colleague's.
                path.chmod(path.stat().st_mode | stat.S_IWUSR)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
