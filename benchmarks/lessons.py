"""How long a student waits: for each lesson and each check."""

import os
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import psutil
from harness import Report

from course_utils._paths import lesson_paths
from course_utils.classroom import lessons
from course_utils.classroom.execution import execute


def run(path: Path, alone: bool = False) -> dict[str, Any]:
    """Run a lesson. Return its time, its slowest check and, if it runs `alone`, its memory."""
    notebook = lessons.without_hidden_tests(lessons.read(path))
    marks, checks, memory, done = [time.perf_counter()], [], [0], threading.Event()

    def executed(cell: Any, **_: Any) -> None:
        marks.append(time.perf_counter())
        if lessons.is_test(cell):
            checks.append((marks[-1] - marks[-2], lessons.grade_id(cell)))

    def watch() -> None:
        while not done.wait(0.02):
            try:
                memory.extend(child.memory_info().rss for child in psutil.Process().children())
            except psutil.Error:
                continue

    if alone:
        threading.Thread(target=watch, daemon=True).start()
    with tempfile.TemporaryDirectory() as empty:
        execute(notebook, Path(empty), Path(empty), on_cell_executed=executed)
    done.set()
    return {"seconds": marks[-1] - marks[0], "check": max(checks), "memory": max(memory) / 1e6}


def main() -> None:
    report, start = Report(), time.perf_counter()
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(run, lesson_paths()))
    seconds = time.perf_counter() - start
    job = f"All lessons, two at a time on {os.cpu_count()} cores"
    report.row(job, f"{seconds:.0f} s", "at most 60 s", seconds <= 60)

    for path in lesson_paths():
        result = run(path, alone=True)
        seconds, memory = result["seconds"], result["memory"]
        met = seconds <= 20 and memory <= 1000
        report.row(path.stem, f"{seconds:.1f} s, {memory:.0f} MB", "20 s, 1 GB", met)
        seconds, name = result["check"]
        report.row(f"  slowest check ({name})", f"{1000 * seconds:.0f} ms", "1000 ms", seconds <= 1)
    report.finish()


if __name__ == "__main__":
    main()
