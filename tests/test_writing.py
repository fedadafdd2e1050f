"""A file is written whole, or not at all."""

from pathlib import Path

import pytest

from course_utils._writing import write_whole


def test_interrupted_write_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch):
    def write_half(path, content, really=Path.write_bytes):
        really(path, content[:2])
        raise KeyboardInterrupt

    path = tmp_path / "new folder" / "work.ipynb"
    write_whole(path, b"old work")
    monkeypatch.setattr(Path, "write_bytes", write_half)
    with pytest.raises(KeyboardInterrupt):
        write_whole(path, b"new work")
    assert list(path.parent.iterdir()) == [path] and path.read_bytes() == b"old work"
