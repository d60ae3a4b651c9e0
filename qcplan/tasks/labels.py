"""The text that says which lot a sheet or a certificate is for."""

from dataclasses import dataclass

from qcplan.tasks.request import Request, input_
from qcplan.tasks.values import TEXT


@dataclass(frozen=True, kw_only=True)
class LabelInputs(Request):
    title = "Labels"
    product: str | None = input_(TEXT, "The product, to print on the report.")
    lot: str | None = input_(TEXT, "The lot, to print on the report.")
    supplier: str | None = input_(TEXT, "The supplier, to print on the report.")

    def labels(self) -> dict[str, str]:
        return {name: getattr(self, name) for name in self.given(*LabelInputs.inputs())}
