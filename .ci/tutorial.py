"""Follow docs/add-a-distribution.md as a reader would, with a real install.

Usage: tutorial.py VENV_DIR, where that virtualenv has qcplan, pip and pytest.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from pypdf import PdfReader

PAGE = Path(__file__).resolve().parent.parent / "docs" / "add-a-distribution.md"
BLOCK = re.compile(r"^```(\w+)(?: file=(\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def run(command: list[str], scripts: Path, folder: Path) -> None:
    sys.stdout.write(f"$ {shlex.join(command)}\n")
    sys.stdout.flush()
    # Only from the virtualenv, so that nothing can be installed anywhere else.
    program = shutil.which(command[0], path=scripts)
    if program is None:
        sys.exit(f"There is no {command[0]} in {scripts}. Give a virtualenv that has qcplan.")
    done = subprocess.run([program, *command[1:]], cwd=folder, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{done.stdout}{done.stderr}That step of the tutorial exited {done.returncode}.")


def follow(page: str, scripts: Path, folder: Path) -> None:
    for language, file, body in BLOCK.findall(page):
        if file:
            (folder / file).write_text(body, "utf-8")
        elif language == "console":
            for line in body.replace("\\\n", " ").splitlines():
                if line.startswith("$ "):
                    run(shlex.split(line[2:]), scripts, folder)


def names_the_family(pdf: Path, family: str) -> bool:
    return any(family in page.extract_text().casefold() for page in PdfReader(pdf).pages)


def main(virtualenv: str) -> None:
    scripts = Path(virtualenv).absolute() / ("Scripts" if os.name == "nt" else "bin")
    page = PAGE.read_text("utf-8")
    (family,) = re.findall(r"^\$ qcplan plugins new (\S+)", page, re.MULTILINE)
    os.environ["PIP_DISABLE_PIP_VERSION_CHECK"] = "1"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        try:
            follow(page, scripts, folder)
        finally:
            # An editable install would outlive its folder as a broken plugin.
            run(["python", "-m", "pip", "uninstall", "--yes", f"qcplan-{family}"], scripts, folder)
        if not any(names_the_family(pdf, family) for pdf in folder.glob("*.pdf")):
            sys.exit(f"The tutorial made no PDF that names {family}.")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
