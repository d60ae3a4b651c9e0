"""Find the installed browsers that can print a PDF: Edge, Chrome and Chromium."""

import os
import platform
import shutil
from pathlib import Path

SETTING = "QCPLAN_BROWSER"

_WINDOWS_FOLDERS = ("PROGRAMFILES(X86)", "PROGRAMFILES", "PROGRAMW6432", "LOCALAPPDATA")
_ON_WINDOWS = (
    "Microsoft/Edge/Application/msedge.exe",
    "Google/Chrome/Application/chrome.exe",
    "Chromium/Application/chrome.exe",
)
_ON_MACOS = ("Microsoft Edge", "Google Chrome", "Chromium")
_ON_THE_PATH = ("microsoft-edge", "google-chrome", "chromium", "chromium-browser")


def installed_browsers() -> list[str]:
    """List the programs to try, in order. A browser that the user has named is the only one."""
    if chosen := os.environ.get(SETTING):
        return [chosen.strip('"')]
    system = platform.system()
    if system == "Windows":
        # A search of the path would start in the current folder, which may be anyone's.
        folders = [os.environ[name] for name in _WINDOWS_FOLDERS if os.environ.get(name)]
        places = [Path(folder, program) for program in _ON_WINDOWS for folder in folders]
    else:
        places = [Path(found) for name in _ON_THE_PATH if (found := shutil.which(name))]
    if system == "Darwin":
        places += [
            Path(folder, "Applications", f"{name}.app", "Contents", "MacOS", name)
            for name in _ON_MACOS
            for folder in ("/", Path.home())
        ]
    return list(dict.fromkeys(str(place) for place in places if place.is_file()))
