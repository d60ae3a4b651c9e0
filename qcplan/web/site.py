"""What all requests share: the lot log, the workers, and what is kept in memory."""

import io
from dataclasses import dataclass, field
from zipfile import BadZipFile, ZipFile

from flask import abort, current_app, request
from werkzeug.datastructures import FileStorage

from qcplan.guards import limits
from qcplan.guards.errors import InputError
from qcplan.inspection.products.product import Product
from qcplan.lifetimes.sample import SourceFile
from qcplan.reading import uploaded
from qcplan.tasks.users.sessions import Sessions
from qcplan.web import review
from qcplan.web.cache import LRUCache, token_of
from qcplan.web.jobs.judge import VerdictView
from qcplan.web.jobs.lots import logged_plan
from qcplan.web.jobs.plans import PlanView
from qcplan.web.workers import Workers

KEPT = "kept"
"""The field that names a file which was uploaded before."""


@dataclass(frozen=True)
class Site:
    log: str | None
    workers: Workers = field(default_factory=Workers)
    uploads: LRUCache[SourceFile] = field(default_factory=LRUCache)
    plans: LRUCache[PlanView] = field(default_factory=LRUCache)
    verdicts: LRUCache[VerdictView] = field(default_factory=LRUCache)
    drafts: LRUCache[Product] = field(default_factory=LRUCache)
    sessions: Sessions | None = field(init=False)

    def __post_init__(self) -> None:
        vars(self)["sessions"] = Sessions(self.log) if self.log else None

    def required_log(self) -> str:
        return self.log or abort(404, "The page was started without a lot log.")

    def plan(self, token: str) -> PlanView:
        if not (view := self.plans.get(token)):
            if not (self.log and (view := self.workers.run(logged_plan, self.log, token))):
                abort(404, "This plan is no longer in memory. Upload its PDF, or design it again.")
            self.plans.put(token, view)
        return view

    def keep(self, file: SourceFile) -> str:
        self.uploads.put(token := token_of(file.name, file.sha256), file)
        return token

    def close(self) -> None:
        self.workers.close()


def site() -> Site:
    found: Site = current_app.extensions["qcplan"]
    return found


def sent_form() -> dict[str, str]:
    return {name: text.strip() for name, text in request.form.items()}


def request_key(*more: object) -> str | None:
    """Return a key that is the same only if the same form is sent again with the same answers."""
    return (
        token_of(request.path, sorted(sent_form().items()), more)
        if "once" in request.form
        else None
    )


def kept_upload(typed: dict[str, str], name: str, *, forget: bool = False) -> SourceFile | None:
    """Return the new upload, or else the earlier one, and put its token into `typed`."""
    kept, file = typed.pop(KEPT, ""), upload(name)
    if file or forget:
        for key in [key for key in typed if key.startswith(review.PREFIX)]:
            del typed[key]
    elif kept and not (file := site().uploads.get(kept)):
        raise InputError("That file is no longer in memory. Upload it again.")
    if file and not forget:
        typed[KEPT] = site().keep(file)
    return file


def upload(name: str) -> SourceFile | None:
    """Return the file that came with this request, if one was chosen."""
    return next(iter(uploads(name)), None)


def uploads(name: str) -> list[SourceFile]:
    return [_within_limits(stream) for stream in request.files.getlist(name) if stream]


def _within_limits(stream: FileStorage) -> SourceFile:
    file = uploaded(stream)
    for size, most, how in (
        (len(file.content), limits.UPLOAD_BYTES, "is"),
        (_unpacked_bytes(file.content), limits.UNPACKED_UPLOAD_BYTES, "unpacks to"),
    ):
        if size > most:
            raise InputError(
                f"This file {how} over {most // 10**6} MB. Keep only the rows and columns that "
                "are needed, or use the command line."
            )
    return file


def _unpacked_bytes(content: bytes) -> int:
    """Return the size that a workbook claims. If it lies, a worker's limits stop the reading."""
    try:
        return sum(part.file_size for part in ZipFile(io.BytesIO(content)).infolist())
    except (BadZipFile, NotImplementedError, ValueError):
        return 0
