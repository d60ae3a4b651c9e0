"""Acceptance sampling for life tests. Only the names in `__all__` and `qcplan.plugin` are public.

They load on first use, so that importing qcplan, or asking the command for help, is instant.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from qcplan.version import __version__

if TYPE_CHECKING:
    from qcplan.authoring.listing import list_plugins
    from qcplan.authoring.scaffold import new_plugin
    from qcplan.fitting.diagnostics.comparison import compare_methods, rank_families
    from qcplan.fitting.fit import fit
    from qcplan.fitting.result import Fit
    from qcplan.guards.errors import FitError, InputError, MachineError
    from qcplan.inspection.lots.switching import inspections_due
    from qcplan.inspection.products.product import Characteristic, Product
    from qcplan.lifetimes.description import describe
    from qcplan.lifetimes.registry import family
    from qcplan.lifetimes.sample import Sample
    from qcplan.planning.design import design
    from qcplan.planning.judge import judge
    from qcplan.planning.kinds.double import Double
    from qcplan.planning.kinds.group import Group
    from qcplan.planning.kinds.sequential import Sequential
    from qcplan.planning.kinds.single import Single
    from qcplan.planning.plan import Plan
    from qcplan.planning.requirements.aql import AQLTest
    from qcplan.planning.requirements.attribute import AttributeTest
    from qcplan.planning.requirements.life import Life, LifeTest
    from qcplan.planning.requirements.mtbf import MTBFTest
    from qcplan.planning.requirements.variables import VariablesTest
    from qcplan.planning.stages_oc import oc
    from qcplan.planning.table import plan_table
    from qcplan.reading import AmbiguousData, explain_file, read_lifetimes
    from qcplan.reading.results import read_results
    from qcplan.reading.sampling_tables.table_file import read_table
    from qcplan.reporting.plots import write_plot
    from qcplan.reporting.reports import write_html, write_pdf
    from qcplan.reporting.text.fit import FitReport
    from qcplan.storage.csv_file import write_csv
    from qcplan.storage.log_database import backup_log
    from qcplan.storage.lot_log import log_verdict, read_log, verify_log
    from qcplan.storage.plan_file import load_plan, save_plan
    from qcplan.storage.product_copy import save_product
    from qcplan.storage.results_form import write_form
    from qcplan.studies.rating import rate_system
    from qcplan.studies.simulation import simulate
    from qcplan.studies.study import Study
    from qcplan.studies.system import System
    from qcplan.tasks.kinds.switching import resume
    from qcplan.tasks.lots.closing import close_inspection, make_void
    from qcplan.tasks.lots.finding import read_inspection
    from qcplan.tasks.lots.recording import record_results
    from qcplan.tasks.lots.revisions import add_product, list_products, read_revision
    from qcplan.tasks.lots.starting import start_inspection
    from qcplan.tasks.products.judging import judge_lot
    from qcplan.tasks.products.loading import load_product
    from qcplan.tasks.products.lot_sizes import inspection_plan
    from qcplan.tasks.products.planning import plan_for_lot
    from qcplan.tasks.users.accounts import add_user, list_users, remove_user

__all__ = [
    "AQLTest",
    "AmbiguousData",
    "AttributeTest",
    "Characteristic",
    "Double",
    "Fit",
    "FitError",
    "FitReport",
    "Group",
    "InputError",
    "Life",
    "LifeTest",
    "MTBFTest",
    "MachineError",
    "Plan",
    "Product",
    "Sample",
    "Sequential",
    "Single",
    "Study",
    "System",
    "VariablesTest",
    "__version__",
    "add_product",
    "add_user",
    "backup_log",
    "close_inspection",
    "compare_methods",
    "describe",
    "design",
    "explain_file",
    "family",
    "fit",
    "inspection_plan",
    "inspections_due",
    "judge",
    "judge_lot",
    "list_plugins",
    "list_products",
    "list_users",
    "load_plan",
    "load_product",
    "log_verdict",
    "make_void",
    "new_plugin",
    "oc",
    "plan_for_lot",
    "plan_table",
    "rank_families",
    "rate_system",
    "read_inspection",
    "read_lifetimes",
    "read_log",
    "read_results",
    "read_revision",
    "read_table",
    "record_results",
    "remove_user",
    "resume",
    "save_plan",
    "save_product",
    "simulate",
    "start_inspection",
    "verify_log",
    "write_csv",
    "write_form",
    "write_html",
    "write_pdf",
    "write_plot",
]

_HOMES = {
    "inspection.products.product": ("Characteristic", "Product"),
    "tasks.products.judging": ("judge_lot",),
    "tasks.products.loading": ("load_product",),
    "tasks.products.lot_sizes": ("inspection_plan",),
    "tasks.products.planning": ("plan_for_lot",),
    "authoring.listing": ("list_plugins",),
    "authoring.scaffold": ("new_plugin",),
    "guards.errors": ("FitError", "InputError", "MachineError"),
    "storage.csv_file": ("write_csv",),
    "storage.results_form": ("write_form",),
    "storage.lot_log": ("log_verdict", "read_log", "verify_log"),
    "storage.plan_file": ("load_plan", "save_plan"),
    "reading": ("AmbiguousData", "explain_file", "read_lifetimes"),
    "reading.results": ("read_results",),
    "reading.sampling_tables.table_file": ("read_table",),
    "fitting.diagnostics.comparison": ("compare_methods", "rank_families"),
    "fitting.fit": ("fit",),
    "fitting.result": ("Fit",),
    "lifetimes.description": ("describe",),
    "lifetimes.registry": ("family",),
    "lifetimes.sample": ("Sample",),
    "planning.design": ("design",),
    "planning.judge": ("judge",),
    "planning.kinds.double": ("Double",),
    "planning.kinds.group": ("Group",),
    "planning.kinds.sequential": ("Sequential",),
    "planning.kinds.single": ("Single",),
    "planning.plan": ("Plan",),
    "planning.requirements.life": ("Life", "LifeTest"),
    "planning.requirements.attribute": ("AttributeTest",),
    "planning.requirements.aql": ("AQLTest",),
    "planning.requirements.mtbf": ("MTBFTest",),
    "planning.requirements.variables": ("VariablesTest",),
    "planning.stages_oc": ("oc",),
    "planning.table": ("plan_table",),
    "reporting.plots": ("write_plot",),
    "reporting.reports": ("write_html", "write_pdf"),
    "reporting.text.fit": ("FitReport",),
    "studies.rating": ("rate_system",),
    "studies.simulation": ("simulate",),
    "studies.study": ("Study",),
    "studies.system": ("System",),
    "inspection.lots.switching": ("inspections_due",),
    "tasks.kinds.switching": ("resume",),
    "tasks.lots.revisions": ("add_product", "list_products", "read_revision"),
    "tasks.lots.starting": ("start_inspection",),
    "tasks.lots.recording": ("record_results",),
    "tasks.lots.closing": ("close_inspection", "make_void"),
    "tasks.users.accounts": ("add_user", "list_users", "remove_user"),
    "tasks.lots.finding": ("read_inspection",),
    "storage.log_database": ("backup_log",),
    "storage.product_copy": ("save_product",),
}


def __dir__() -> list[str]:
    return __all__


# Hidden from type checkers, which would otherwise accept any misspelt name.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                globals()[name] = value = getattr(import_module(f"qcplan.{home}"), name)
                return value
        raise AttributeError(f"module 'qcplan' has no attribute '{name}'")
