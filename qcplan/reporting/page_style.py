"""What a company may choose about its reports: paper, logo, templates and language."""

from dataclasses import dataclass
from importlib import resources
from pathlib import Path

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.storage.catalogues import load_language
from qcplan.storage.output import File, PathLike, as_path, file_name, read_whole
from qcplan.wording.languages import Language
from qcplan.wording.words import listed


def template_names() -> list[str]:
    return sorted(file.name for file in (resources.files("qcplan_templates") / "report").iterdir())


@dataclass(frozen=True, init=False)
class PageStyle:
    paper: str
    logo: tuple[bytes, str] | None
    """The logo's bytes and media type."""
    templates: Path | None
    language: Language

    def __init__(
        self,
        paper: str = "a4",
        logo: File | None = None,
        templates: PathLike | None = None,
        language: str = "en",
    ) -> None:
        vars(self).update(
            paper=checks.choice(paper, "paper size", ("a4", "letter")),
            logo=None if logo is None else _logo(logo),
            templates=None if templates is None else _folder(templates),
            language=load_language(language),
        )


def _logo(file: File) -> tuple[bytes, str]:
    from qcplan.reporting.images import logo_for_print

    content = read_whole(file, "logo", limits.LOGO_BYTES)
    try:
        return logo_for_print(content)
    except InputError as fault:
        raise InputError(f"The logo {file_name(file)} {fault}") from None


def _folder(templates: PathLike) -> Path:
    folder, names = as_path(templates), template_names()
    try:
        if any((folder / name).is_file() for name in names):
            return folder
    except (OSError, ValueError):
        pass
    raise InputError(
        f"`templates` {templates} is not a folder of templates. It must hold {listed(names, 'or')}."
    )
