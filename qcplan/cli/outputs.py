"""Write the files that a command was asked for, without letting one failure cost the answer."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from qcplan.cli import screen
from qcplan.cli.options import Options, page_arguments
from qcplan.guards.errors import InputError, MachineError


@dataclass
class Written:
    paths: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    failure: Exception | None = None

    def finish(self, warnings: Iterable[str]) -> None:
        """Print the warnings and the files written, and raise any failure. Call it last."""
        screen.warn([*warnings, *self.warnings])
        for path in self.paths:
            screen.inform(f"Wrote {path}")
        if self.failure:
            raise self.failure


def write(options: Options, result: Any, report: Any = None) -> Written:
    """Write the files that the options ask for. `report` replaces `result` in a PDF or a page."""
    written = Written()
    for name in ("save", "csv", "excel_csv", "plot", "form", "html", "pdf"):
        if (path := options.get(name)) is not None:
            try:
                written.warnings += _write(name, path, result, report or result, options) or ()
                written.paths.append(path)
            except (InputError, MachineError) as error:
                written.failure = written.failure or error
    return written


def _write(name: str, path: str, result: Any, report: Any, options: Options) -> Any:
    # Each writer brings heavy imports of its own, which load through the package on demand.
    import qcplan

    if name == "excel_csv":
        return qcplan.write_csv(result, path, for_excel=True)
    if name == "form":
        return qcplan.write_form(result, path, language=options.get("language") or "en")
    if name in ("pdf", "html"):
        return getattr(qcplan, f"write_{name}")(report, path, **page_arguments(options))
    return getattr(qcplan, "save_plan" if name == "save" else f"write_{name}")(result, path)
