"""Empty virtual environments, for tests of what gets installed."""

import os
import subprocess
import sys


def new_environment(folder, *options):
    """Create one in `folder`, with these options of venv, and return its Python."""
    subprocess.run([sys.executable, "-m", "venv", *options, folder], check=True)
    return folder / ("Scripts" if os.name == "nt" else "bin") / "python"
