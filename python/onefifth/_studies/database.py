"""The store as a file: opening it safely, its one writer, and errors that name their cause."""

import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from .._base.stored import require_format

FORMAT = 3
APPLICATION_ID = int.from_bytes(b"1/5e", "big")
_SMALLEST_DATABASE = 512
_PATIENCE_SECONDS = 60  # a reader and the writer wait for each other

# docs/formats.md describes these. A column with no type holds exact numbers: see `to_column`.
_TABLES = (
    """settings (seed TEXT, engine TEXT, budget INTEGER, patience INTEGER, restart_after INTEGER,
        time_limit REAL, target, start TEXT, trace INTEGER, max_generations INTEGER)""",
    """cells (id INTEGER PRIMARY KEY, problem_key TEXT, problem_name TEXT, problem TEXT, n INTEGER,
        maximize INTEGER, optimum, problem_parameters TEXT, algorithm_name TEXT,
        algorithm_parameters TEXT, seed TEXT, runs INTEGER,
        UNIQUE (problem_key, algorithm_name, algorithm_parameters))""",
    """chunks (cell INTEGER, first_run INTEGER, runs INTEGER, version TEXT, best_run INTEGER,
        best_rate REAL, best_x TEXT, PRIMARY KEY (cell, first_run))""",
    """runs (cell INTEGER, run INTEGER, seed TEXT, evaluations INTEGER, fitness, solved INTEGER,
        generations INTEGER, PRIMARY KEY (cell, run)) WITHOUT ROWID""",
    """improvements (cell INTEGER, run INTEGER, evaluations INTEGER, fitness, rate REAL,
        PRIMARY KEY (cell, run, evaluations)) WITHOUT ROWID""",
)
# The columns that each version has added.
_ADDED = {
    2: [
        ("settings", "patience INTEGER"),
        ("settings", "restart_after INTEGER"),
        ("settings", "time_limit REAL"),
    ],
    3: [("settings", "max_generations INTEGER"), ("runs", "generations INTEGER")],
}


def _explained(path: Path, error: sqlite3.Error) -> Exception:
    cause = str(error)
    if "not a database" in cause:
        return ValueError(f"{path} is not a onefifth store")
    if "locked" in cause:
        return OSError(f"{path} is in use by another writer: wait for it, or use another store")
    if "full" in cause or "I/O" in cause:
        return OSError(
            f"{path} could not be written, and the disk may be full ({cause}). What was stored "
            "is safe: make room and repeat the call"
        )
    if "unable to open" in cause or "readonly" in cause:
        return OSError(f"{path} cannot be opened or written: its folder must exist, and allow that")
    return ValueError(f"{path} is damaged: {cause}")


def _inode(path: Path) -> int | None:
    try:
        return path.stat().st_ino
    except OSError:
        return None


def _connect(path: Path, mode: str, patience: float) -> sqlite3.Connection:
    uri = f"{path.resolve().as_uri()}?mode={mode}"
    return sqlite3.connect(uri, uri=True, timeout=patience, isolation_level=None)


def _is_blank(db: sqlite3.Connection, path: Path) -> bool:
    """A file of ours is not blank, and any other is refused."""
    application = db.execute("PRAGMA application_id").fetchone()[0]
    if application == APPLICATION_ID:
        require_format(str(path), db.execute("PRAGMA user_version").fetchone()[0], FORMAT)
        return False
    tables = db.execute("SELECT count(*) FROM sqlite_master").fetchone()[0]
    if application or tables or 0 < path.stat().st_size < _SMALLEST_DATABASE:
        raise ValueError(f"{path} is not a onefifth store")
    return True


@contextmanager
def _sole_writer(path: Path) -> Iterator[None]:
    """A lock on a second file leaves the store open to readers, and dies with its process."""
    lock = Path(f"{path.resolve()}-lock")
    with closing(_connect(lock, "rwc", 0)) as holder:
        holder.execute("PRAGMA journal_mode = OFF")
        holder.execute("BEGIN EXCLUSIVE")
        try:
            yield
        finally:
            with suppress(OSError):
                lock.unlink()


@contextmanager
def transaction(db: sqlite3.Connection) -> Iterator[None]:
    db.execute("BEGIN IMMEDIATE")
    with db:
        yield


def create_tables(db: sqlite3.Connection) -> None:
    db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    db.execute(f"PRAGMA user_version = {FORMAT}")
    for table in _TABLES:
        db.execute(f"CREATE TABLE {table}")


def upgrade(db: sqlite3.Connection) -> None:
    """Within a transaction that writes. Rows that are there get NULL in the new columns."""
    for version in range(db.execute("PRAGMA user_version").fetchone()[0] + 1, FORMAT + 1):
        for table, column in _ADDED[version]:
            db.execute(f"ALTER TABLE {table} ADD COLUMN {column}")
        db.execute(f"PRAGMA user_version = {version}")


@contextmanager
def open_database(path: Path, *, write: bool) -> Iterator[tuple[sqlite3.Connection, bool]]:
    """The connection, and whether the file is still blank."""
    if not (write or path.exists()):
        raise FileNotFoundError(f"there is no store {path}")
    file, opened = path.resolve(), None
    try:
        with ExitStack() as stack:
            # A reader needs "rw" too, to undo the transaction of a writer that was killed.
            db = _connect(file, "rwc" if write else "rw", _PATIENCE_SECONDS)
            stack.enter_context(closing(db))
            opened = _inode(file)
            db.row_factory = sqlite3.Row
            _is_blank(db, path)
            if write:
                stack.enter_context(_sole_writer(file))
                db.execute("PRAGMA cache_spill = OFF")  # spilling would lock the readers out
            yield db, _is_blank(db, path)
    except sqlite3.Error as error:
        if opened and _inode(file) != opened:
            message = f"{path} was moved, replaced or deleted while it was in use"
            raise OSError(f"{message}: put it back, and repeat the call") from error
        raise _explained(path, error) from error
