"""The lot log's tables, as the statements that lead to each version."""

# SQLite keeps four bytes of a file's header for the program that owns it.
OWNER = b"QCPL"
_SIGNED = "signed_by TEXT NOT NULL, signed_at TEXT NOT NULL, verified INTEGER NOT NULL"
_ONCE = "request_key TEXT UNIQUE, version TEXT NOT NULL"

CHAINED = (
    *("verdicts", "resumptions", "revisions", "inspections"),
    *("entries", "voids", "closings", "answers"),
)
"""The tables of the record. The chain covers plans and files through the hashes in these."""


def _only_added(*tables: str) -> list[str]:
    return [
        f"CREATE TRIGGER no_{change.lower()}_in_{table} BEFORE {change} ON {table} "
        "BEGIN SELECT RAISE(ABORT, 'rows of a lot log are only ever added'); END"
        for table in tables
        for change in ("UPDATE", "DELETE")
    ]


_VERSION_1 = (
    f"PRAGMA application_id = {int.from_bytes(OWNER)}",
    "CREATE TABLE plans (sha256 TEXT PRIMARY KEY, document TEXT NOT NULL)",
    """CREATE TABLE verdicts (
            number INTEGER PRIMARY KEY AUTOINCREMENT, judged_at TEXT NOT NULL,
            product TEXT NOT NULL, supplier TEXT NOT NULL, lot TEXT NOT NULL,
            product_key TEXT NOT NULL, supplier_key TEXT NOT NULL, lot_key TEXT NOT NULL,
            plan_id TEXT NOT NULL, plan_sha256 TEXT NOT NULL REFERENCES plans,
            tested INTEGER NOT NULL, failures INTEGER NOT NULL, verdict TEXT NOT NULL,
            submission TEXT NOT NULL, is_first_verdict INTEGER NOT NULL,
            reason TEXT NOT NULL, figures TEXT NOT NULL, warnings TEXT NOT NULL,
            results_file TEXT, results_sha256 TEXT, request_key TEXT UNIQUE,
            version TEXT NOT NULL
        )""",
    "CREATE INDEX by_lot ON verdicts (product_key, supplier_key, lot_key)",
    """CREATE TABLE resumptions (
            after INTEGER NOT NULL, resumed_at TEXT NOT NULL,
            product TEXT NOT NULL, supplier TEXT NOT NULL,
            product_key TEXT NOT NULL, supplier_key TEXT NOT NULL
        )""",
    *_only_added("plans", "verdicts", "resumptions"),
)

# The keys and the submission in `verdicts` stay as they were written, but are no longer read.
_VERSION_2 = (
    *(f"ALTER TABLE verdicts ADD COLUMN {name} TEXT" for name in ("characteristic", "results")),
    *(
        f"ALTER TABLE {table} ADD COLUMN {column}"
        for table in ("verdicts", "resumptions")
        for column in ("signed_by TEXT", "verified INTEGER")
    ),
    "ALTER TABLE resumptions ADD COLUMN why TEXT",
    "DROP INDEX by_lot",
    "CREATE TABLE files (sha256 TEXT PRIMARY KEY, content BLOB NOT NULL)",
    f"""CREATE TABLE revisions (
        id INTEGER PRIMARY KEY, product TEXT NOT NULL, revision TEXT NOT NULL,
        drawing TEXT NOT NULL, product_key TEXT NOT NULL, document TEXT NOT NULL,
        files TEXT NOT NULL, history_keys TEXT NOT NULL, {_SIGNED}, {_ONCE}
    )""",
    "CREATE INDEX revisions_by_product ON revisions (product_key)",
    f"""CREATE TABLE inspections (
        number INTEGER PRIMARY KEY, product TEXT NOT NULL, supplier TEXT NOT NULL,
        lot TEXT NOT NULL, revision TEXT NOT NULL, lot_size INTEGER NOT NULL,
        purchase_order TEXT NOT NULL, cartons INTEGER, seed TEXT NOT NULL, plan_id TEXT NOT NULL,
        plan_sha256 TEXT NOT NULL REFERENCES plans, checks TEXT NOT NULL, warnings TEXT NOT NULL,
        {_SIGNED}, {_ONCE}
    )""",
    f"""CREATE TABLE entries (
        id INTEGER PRIMARY KEY, number INTEGER NOT NULL, entry INTEGER NOT NULL,
        results TEXT NOT NULL, verdicts TEXT NOT NULL, gauge TEXT NOT NULL, results_file TEXT,
        results_sha256 TEXT, answers TEXT NOT NULL, warnings TEXT NOT NULL, {_SIGNED}, {_ONCE},
        UNIQUE (number, entry)
    )""",
    f"""CREATE TABLE voids (
        id INTEGER PRIMARY KEY, number INTEGER NOT NULL, subject TEXT NOT NULL, entry INTEGER,
        why TEXT NOT NULL, after INTEGER NOT NULL, reopens INTEGER, verdicts TEXT NOT NULL,
        {_SIGNED}, {_ONCE}
    )""",
    "CREATE INDEX voids_by_number ON voids (number)",
    # This says how a row's English text was made, so that it can be shown in other languages.
    *(
        f"ALTER TABLE {table} ADD COLUMN messages TEXT"
        for table in ("verdicts", "inspections", "entries", "voids")
    ),
    f"""CREATE TABLE closings (
        id INTEGER PRIMARY KEY, number INTEGER NOT NULL, disposition TEXT NOT NULL,
        why TEXT NOT NULL, accepted INTEGER, {_SIGNED}, {_ONCE}
    )""",
    "CREATE INDEX closings_by_number ON closings (number)",
    """CREATE TABLE answers (
        id INTEGER PRIMARY KEY, product_key TEXT NOT NULL, headings TEXT NOT NULL,
        options TEXT NOT NULL, inspection INTEGER NOT NULL, entry INTEGER NOT NULL
    )""",
    "CREATE INDEX answers_by_product ON answers (product_key)",
    """CREATE TABLE chain (
        position INTEGER PRIMARY KEY AUTOINCREMENT, source TEXT NOT NULL, row INTEGER NOT NULL,
        number INTEGER, digest TEXT NOT NULL, hash TEXT NOT NULL
    )""",
    "CREATE INDEX chain_by_number ON chain (number)",
    *_only_added("files", *CHAINED[2:], "chain"),
    # The index is worked out from the record, and has a row for each number in the log.
    """CREATE TABLE lot_index (
        number INTEGER PRIMARY KEY, inspection INTEGER NOT NULL, product_key TEXT NOT NULL,
        supplier_key TEXT NOT NULL, lot_key TEXT NOT NULL, product TEXT NOT NULL,
        supplier TEXT NOT NULL, day TEXT NOT NULL, is_open INTEGER NOT NULL,
        is_running INTEGER NOT NULL, first_results TEXT, tracks TEXT
    )""",
    "CREATE INDEX index_by_lot ON lot_index (lot_key, product_key, supplier_key)",
    "CREATE INDEX index_by_series ON lot_index (product_key, supplier_key)",
    "CREATE INDEX index_by_product ON lot_index (product_key)",
    "CREATE INDEX index_by_supplier ON lot_index (supplier_key)",
    "CREATE INDEX index_by_day ON lot_index (day)",
    "CREATE INDEX index_of_open ON lot_index (number) WHERE is_open",
    "CREATE INDEX index_of_running ON lot_index (number) WHERE is_running",
    "CREATE INDEX index_of_switching ON lot_index (product_key, supplier_key) "
    "WHERE first_results IS NOT NULL",
    """CREATE TABLE series_index (
        product_key TEXT NOT NULL, supplier_key TEXT NOT NULL, inspection TEXT NOT NULL,
        PRIMARY KEY (product_key, supplier_key)
    )""",
    "CREATE INDEX series_by_inspection ON series_index (inspection, product_key, supplier_key)",
    # These belong to the web page. They are no part of the record, and their rows may change.
    """CREATE TABLE users (
        key TEXT PRIMARY KEY, name TEXT NOT NULL, role TEXT NOT NULL,
        password_hash TEXT NOT NULL, added_by TEXT NOT NULL, added_at TEXT NOT NULL
    )""",
    """CREATE TABLE sessions (
        token_hash TEXT PRIMARY KEY, user_key TEXT NOT NULL, last_seen REAL NOT NULL
    )""",
)

MIGRATIONS: tuple[tuple[str, ...], ...] = (_VERSION_1, _VERSION_2)
"""The statements that lead to each version, from 1. A released entry never changes."""
