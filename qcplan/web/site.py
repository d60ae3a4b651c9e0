"""What all requests share: the lot log, the workers, and what is kept in memory."""

import io
from dataclasses import dataclass, field
from zipfile import BadZipFile, ZipFile

from flask import abort, current_app, request

from qcplan.guards import limits
from qcplan.guards.errors import InputError
from qcplan.lifetimes.sample import SourceFile
from qcplan.reading import uploaded
from qcplan.web.cache import LRUCache, token_of
from qcplan.web.jobs.judge import VerdictView
from qcplan.web.jobs.lots import logged_plan
from qcplan.web.jobs.plans import PlanView
from qcplan.web.workers import Workers


@dataclass(frozen=True)
class Site:
    log: str | None
    workers: Workers = field(default_factory=Workers)
    uploads: LRUCache[SourceFile] = field(default_factory=LRUCache)
    plans: LRUCache[PlanView] = field(default_factory=LRUCache)
    verdicts: LRUCache[VerdictView] = field(default_factory=LRUCache)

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


def upload(name: str) -> SourceFile | None:
    """Return the file that came with this request, if one was chosen."""
    if not (stream := request.files.get(name)):
        return None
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
