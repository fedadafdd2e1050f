"""Open JupyterLab in a student's folder."""

import os
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path

from .copies import HOME

#: JupyterLab's settings for a student. They hide nbgrader's tools for instructors, and keep sliders
#: from drawing while a cell runs. The tab's icon shows no busy kernel, since it would be fetched
#: twice for each movement of a slider.
SETTINGS = Path(__file__).with_name("lab_settings")


def launch(folder: Path) -> int:
    """Run JupyterLab on the home notebook until it is stopped, and return its exit status."""
    command = [sys.executable, "-m", "jupyterlab", HOME]
    command.append(f"--LabApp.default_url=/lab/tree/{HOME}")  # The address that it prints.
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # As in most containers.
        command.append("--allow-root")
    # The kernel and the terminal must find this installation, even if it was never activated.
    environment = os.environ | {"JUPYTER_PREFER_ENV_PATH": "1"}
    # The course's matrices are small. More threads would only spin, and hold up the browser.
    environment.setdefault("OPENBLAS_NUM_THREADS", "1")
    for name, first in (("PATH", sysconfig.get_path("scripts")), ("JUPYTER_CONFIG_PATH", SETTINGS)):
        environment[name] = os.pathsep.join(filter(None, [str(first), os.environ.get(name)]))
    with subprocess.Popen(command, cwd=folder, env=environment) as server:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for JupyterLab to answer.
        signal.signal(signal.SIGTERM, lambda *_: server.terminate())
        return server.wait()
