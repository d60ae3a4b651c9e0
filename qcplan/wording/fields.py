"""How a message names an input, so that each front end can name it in its own way.

A message writes the Python name between backticks, with a value if it advises one:
"Give a longer `test_time`, or use `model='binomial'`." Python users read it as it stands. The
command line shows options instead, and a printed page shows plain words.
"""

import re
from collections.abc import Callable

# Only these are renamed, so other text between backticks stays as it is.
FIELDS = frozenset(
    """
    acceleration acceleration_range activation_energy allow_reduced aql at basis c c2 censor_count
    censor_time classes components confidence consumer_risk count count_column csv data date_order
    decimal defects distribution elapsed encoding end_column entry_column exponent failed_value
    failures good_life good_mtbf group_column group_rule group_size header_row html inspection
    jobs kind known law level life log logo loss lot lot_column lot_size lower_limit max_c mean
    method model mtbf n p paper param pdf plot prior producer_risk product ratio redundancy
    reliability remarks replicates resume rql save sd second_ratio seed serial_column shape
    shape_prior shape_range shape_risk sheet sigma spares stage standard start_column
    status_column stress_column supplier templates test_fit test_stress test_time tested
    time_column time_ratio total_time unit upper_limit use_stress value_column
    """.split()  # noqa: SIM905
)
_OPTION_NAMES = {"classes": "class", "distribution": "dist", "replicates": "reps"}
_WORDS = {
    "aql": "AQL",
    "c": "acceptance number",
    "c2": "second acceptance number",
    "consumer_risk": "consumer's risk",
    "data": "data file",
    "good_mtbf": "good MTBF",
    "mtbf": "MTBF",
    "n": "sample size",
    "p": "share defective",
    "param": "known parameter",
    "producer_risk": "producer's risk",
    "rql": "RQL",
    "sd": "standard deviation",
}
_MENTION = re.compile(r"`([a-z][a-z0-9_]*)(?:='?([^`]*?)'?)?`")


def first_field(text: str) -> str | None:
    return next((name for name, _ in _MENTION.findall(text) if name in FIELDS), None)


def option(field: str) -> str:
    """A field's name on the command line."""
    name = _OPTION_NAMES.get(field, field)
    return f"-{name}" if name in ("c", "n") else f"--{name.replace('_', '-')}"


def in_words(field: str) -> str:
    return _WORDS.get(field, field.replace("_", " "))


def with_options(text: str) -> str:
    """The text for the command line."""
    # A family's own parameter, whose name no list can hold, is written as `name=X`.
    text = re.sub(r"`(?!shape=)(\w+=X)`", r"--param \1", text)
    return _renamed(text, lambda name, value: f"{option(name)} {value}" if value else option(name))


def with_words(text: str) -> str:
    """The text for a page. It also rewords options, which a saved plan's warnings may hold."""
    by_option = {option(name): name for name in FIELDS}
    text = re.sub(
        r"(?<![\w'-])(--[a-z][a-z0-9-]*|-[cn])(?![\w'])",
        lambda match: f"`{by_option[match[0]]}`" if match[0] in by_option else match[0],
        text,
    )
    return _renamed(text, lambda name, value: f"“{in_words(name)}” {value or ''}".rstrip())


def _renamed(text: str, name: Callable[[str, str | None], str]) -> str:
    return _MENTION.sub(lambda m: name(m[1], m[2]) if m[1] in FIELDS else m[0], text)
