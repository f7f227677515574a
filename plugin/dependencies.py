"""Which Python packages are missing, and the command that installs them. Nothing runs it."""

from __future__ import annotations

import importlib.util
import sys

_NEEDED = ("numpy", "shapely", "pyproj")


def missing_packages(needed: tuple[str, ...] = _NEEDED) -> str:
    """A message for the user, or an empty string if nothing is missing."""
    missing = [name for name in needed if importlib.util.find_spec(name) is None]
    if not missing:
        return ""
    debian = " ".join(f"python3-{name}" for name in missing)
    if importlib.util.find_spec("qgis") is None:  # so this Python may not see the system's packages
        remedy = f'Run "{sys.executable} -m pip install {" ".join(missing)}"'
    elif sys.platform == "win32":
        remedy = f'In the OSGeo4W Shell run "osgeo4w-setup -q -P {debian.replace(" ", " -P ")}"'
    elif sys.platform == "darwin":
        remedy = f'With the Python inside QGIS.app run "python3 -m pip install {" ".join(missing)}"'
    else:
        remedy = f'On Debian or Ubuntu run "sudo apt install {debian}"'
    return f"Slope Screen needs {' and '.join(missing)}. {remedy}, then start it again."
