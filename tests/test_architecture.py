"""Imports run one way, and the numerical packages stay light."""

import ast
import graphlib
import importlib.util
import subprocess
import sys
from pathlib import Path

import course_utils

PACKAGE = Path(course_utils.__file__).parent
MODULES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
}
NUMERICAL = ["spectral", "wind", "waves", "fatigue", "monopile"]

#: The parts of each folder, which may import only those before them. Shared helpers start with _.
ORDER = {
    "course_utils": [
        *NUMERICAL,
        "turbine",
        "figures",
        "records",
        "checks",
        "assignments",
        "classroom",
    ],
    "course_utils.records": [
        *["errors", "file", "table", "times", "columns", "grid"],
        *["results", "pipeline", "advice", "readers", "bundled", "buoy", "gaps"],
    ],
    "course_utils.checks": ["engine", "diagnosis", "lessons", "calls", "solutions"],
    "course_utils.classroom": [
        *["lessons", "signposts", "execution", "parallel"],
        *["student", "book", "teaching", "cli"],
    ],
    "course_utils.classroom.teaching": [
        *["course", "hand_out", "collect", "grade", "mark", "hand_back"],
        *["hooks", "commands"],
    ],
}
#: Parts that do without some of those before them.
ONLY = {"wind": {"spectral"}, "waves": {"spectral"}, "fatigue": {"spectral"}, "records": set()}


def imports(module):
    path = MODULES[module]
    package = module if path.stem == "__init__" else module.rpartition(".")[0]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if alias.name in MODULES)
        elif isinstance(node, ast.ImportFrom):
            base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            for name in (f"{base}.{alias.name}" for alias in node.names):
                if base in MODULES:
                    yield name if name in MODULES else base


IMPORTS = {module: set(imports(module)) for module in MODULES}


def part(module, folder):
    """Return the public part of `folder` that holds `module`, if any."""
    name = module.removeprefix(folder + ".").partition(".")[0]
    return name if module.startswith(folder + ".") and not name.startswith("_") else None


def test_every_part_has_its_place_in_the_order():
    for folder, order in ORDER.items():
        assert {part(module, folder) for module in MODULES} - {None} <= set(order), folder


def test_imports_point_towards_the_start():
    for folder, order in ORDER.items():
        for module, imported in IMPORTS.items():
            if own := part(module, folder):
                allowed = ONLY.get(own, order[: order.index(own)])
                assert {part(name, folder) for name in imported} <= {*allowed, own, None}, module


def test_shared_helpers_import_no_part():
    for module, imported in IMPORTS.items():
        if not part(module, "course_utils"):
            assert not any(part(name, "course_utils") for name in imported), module


def test_no_imports_run_in_a_circle():
    assert len(list(graphlib.TopologicalSorter(IMPORTS).static_order())) == len(MODULES)


def test_numerical_packages_load_no_plotting_tables_jupyter_or_slow_parts_of_scipy():
    names = ", ".join([*NUMERICAL, "turbine"])
    code = f"import sys; from course_utils import {names}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout
    assert not {b"matplotlib", b"pandas", b"IPython", b"ipywidgets"} & set(loaded.split())
    assert not {b"scipy.signal", b"scipy.stats", b"scipy.optimize"} & set(loaded.split())
