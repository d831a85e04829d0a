"""A sweep stored as a folder of Parquet parts, which can be resumed (docs/long-runs.md).

A part gets its name, which says what points it holds, only once it is whole on the disk. So
the names alone say what is done, and there is no moment at which a run may not be killed.
"""

from __future__ import annotations

import contextlib
import fcntl
import json
import os
import re
import time
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from gomory.atomic import TEMPORARY_SUFFIX, write_whole
from gomory.errors import InputError
from gomory.formats.editions import Edition
from gomory.formats.tables.columns import Table, common_schema
from gomory.formats.tables.outputs import ParquetFile
from gomory.numbers.exact import Number, to_text
from gomory.points.inputs import Inputs
from gomory.results import STATUS_WORDS
from gomory.runs.fingerprints import model_fingerprint, others_fingerprint
from gomory.runs.sources import Source
from gomory.runs.streaming import Answer

FORMAT, VERSION = "gomory-run", 1
MANIFEST, LOCK = "_manifest.json", "_lock"

_PART = re.compile(r"part-([0-9]{19})-([0-9]{19})\.parquet")
_COUNTS = "gomory.counts"
_PART_POINTS = 2**22
_SHORTEST_PART, _LONGEST_PART = 0.5, 60.0  # Seconds; a twentieth of the run so far, within these.
_DIFFERENCES = {
    "model": "a different model",
    "points": "different points",
    "count": "different points",
    "columns": "different columns (one run leaves out the variables, or has other --prices)",
    "floats": "different numbers (one of the two runs has --floats)",
    "tolerance": "another --tolerance",
    "others": "different parameters",
    "coefficients": "different points",
}


def carried_headings(folder: str, key: str) -> list[str]:
    """Return the input's headings, if the folder holds a run whose manifest lacks a key."""
    with contextlib.suppress(ValueError, TypeError, KeyError, AttributeError):
        if key not in (manifest := _stored_manifest(folder)):
            return list(map(str, manifest["columns"][: manifest["columns"].index("status")]))
    return []


def stored_edition(folder: str) -> Edition:
    """Return the rules for a run's files: those that it began with, if the folder holds one."""
    manifest = _stored_manifest(folder)
    return Edition(is_earlier=bool(manifest) and "edition" not in manifest)


def _stored_manifest(folder: str) -> dict[str, Any]:
    with (
        contextlib.suppress(OSError, ValueError, RecursionError),
        open(os.path.join(folder, MANIFEST), "rb") as file,
    ):
        return manifest if isinstance(manifest := json.load(file), dict) else {}
    return {}


class StoredRun:
    """A locked folder. `missing` has the ranges to solve, `counts` the statuses already there."""

    def __init__(
        self,
        folder: str,
        inputs: Inputs,
        source: Source,
        schema: Any,
        floats: bool,
        tidy: bool,
        tolerance: Number,
        edition: Edition,
    ) -> None:
        self._folder = folder
        self._schema = schema
        self._count = source.count
        others = inputs.others_among(filter(None, source.rows))
        self._manifest = {
            "format": FORMAT,
            "version": VERSION,
            "model": model_fingerprint(inputs.model),
            "points": source.fingerprint,
            "count": source.count,
            "columns": schema.names,
            **({"floats": True} if floats else {}),
            **({"tidy": True} if tidy else {}),
            **({"tolerance": to_text(tolerance)} if tolerance else {}),
            **({"others": others_fingerprint(inputs, others)} if others else {}),
            **({"coefficients": True} if inputs.has_entries(others) else {}),
            **({"edition": 2} if edition.differences and not edition.is_earlier else {}),
        }
        self._revisions = source.revisions
        self._parts: list[range] = []
        self._open: ParquetFile | None = None
        self._open_points = range(0)
        self._open_counts = np.zeros(len(STATUS_WORDS), np.int64)
        self._began = self._last_commit = time.monotonic()
        self.counts = np.zeros(len(STATUS_WORDS), np.int64)
        if os.path.exists(os.path.normpath(folder)) and not os.path.isdir(folder):
            raise InputError(f"{folder} is a file, not a folder")
        os.makedirs(folder, exist_ok=True)
        self._check_folder()  # Before the lock file is made, so that a refusal leaves no trace.
        self._lock = os.open(os.path.join(folder, LOCK), os.O_RDWR | os.O_CREAT, 0o666)
        try:
            self._take_over()
        except BaseException:
            os.close(self._lock)
            raise
        stops, starts = (
            [0, *(p.stop for p in self._parts)],
            [*(p.start for p in self._parts), self._count],
        )
        self.missing = [gap for gap in map(range, stops, starts) if gap]

    def write(self, answer: Answer) -> None:
        """Add results to the open part, and commit it if it is large or old enough."""
        try:
            self._write(answer)
        except BaseException:
            self._drop_open_part()
            raise

    def finish(self) -> None:
        """Commit the open part and unlock the folder."""
        try:
            if not self._count and not self._parts:
                self._open = ParquetFile(self._path(range(0)), self._schema)
            self._commit()
        finally:
            self._drop_open_part()
            os.close(self._lock)

    def tables(self, columns: list[str]) -> Iterator[Table]:
        """Read some columns of the committed parts, in the order of the points."""
        for points in sorted(self._parts, key=lambda points: points.start):
            with pq.ParquetFile(self._path(points)) as part:
                yield part.read().select(columns)

    def _path(self, points: range) -> str:
        return os.path.join(self._folder, f"part-{points.start:019}-{points.stop:019}.parquet")

    def _refusal(self, cause: str) -> InputError:
        return InputError(f"{self._folder} {cause}; it is left as it was")

    def _check_folder(self) -> bool:
        """Refuse a folder that holds anything but this run. Return whether it has a manifest."""
        names = [name for name in os.listdir(self._folder) if name != LOCK and name[0] != "."]
        if MANIFEST not in names:
            if names:
                raise self._refusal(f"is not empty, and has no {MANIFEST} of a stored run")
            return False
        try:
            with open(os.path.join(self._folder, MANIFEST), "rb") as file:
                manifest = json.load(file)
        except (ValueError, RecursionError):
            manifest = None
        if not isinstance(manifest, dict) or manifest.get("format") != FORMAT:
            raise self._refusal(f"has a {MANIFEST} that is damaged or not gomory's")
        if manifest.get("version") != VERSION:
            raise self._refusal(
                f"has format version {manifest.get('version')}, and this gomory reads {VERSION}"
            )
        for key, difference in _DIFFERENCES.items():
            if manifest.get(key) != self._manifest.get(key):
                raise self._refusal(f"holds a run with {difference}{self._advice(key, manifest)}")
        return True

    def _advice(self, key: str, stored: dict[str, Any]) -> str:
        """Say how to resume, if the same files may just be read differently."""
        if key in ("model", "points") and stored.get("tidy") != self._manifest.get("tidy"):
            change = "with --tidy: add it" if stored.get("tidy") else "without --tidy: drop it"
            return f" (it was started {change} to resume)"
        if key != "points" or not self._revisions:
            return ""
        return (
            f" (the table is now read differently; if the run is of this table, gomory 0.1.0 "
            f"{', and it '.join(self._revisions)} to resume, or else use a new folder)"
        )

    def _check_for_strays(self, names: list[str]) -> None:
        """Readers take every file in a folder for a part, unless its name starts with . or _."""
        strays = [name for name in names if name[0] not in "._" and not _PART.fullmatch(name)]
        if strays:
            more = f" and {len(strays) - 1:,} more" if len(strays) > 1 else ""
            warnings.warn(
                f"{self._folder} holds {strays[0]!r}{more}, which is no part of the run; move it "
                "away, or a program that reads the folder will fail or count points twice",
                stacklevel=2,
            )

    def _take_over(self) -> None:
        try:
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise self._refusal("is in use by another run") from None
        has_manifest = self._check_folder()
        names = sorted(os.listdir(self._folder))
        parts = [range(int(m[1]), int(m[2])) for m in map(_PART.fullmatch, names) if m]
        stop = 0
        for points in parts:
            if not stop <= points.start <= points.stop <= self._count:
                name = os.path.basename(self._path(points))
                raise self._refusal(f"has a part, {name}, that overlaps another or is out of range")
            stop = points.stop
        for name in names:
            if name.startswith((".part-", f".{MANIFEST}")) and name.endswith(TEMPORARY_SUFFIX):
                os.unlink(os.path.join(self._folder, name))
        self._check_for_strays(names)
        if not has_manifest:
            text = json.dumps(self._manifest, indent=2) + "\n"
            write_whole(os.path.join(self._folder, MANIFEST), text.encode())
            self._sync_folder()
        schemas = [schema for points in parts if (schema := self._adopt(points)) is not None]
        for schema in schemas:
            self._schema = common_schema(self._schema, schema)
        if any(common_schema(schema, self._schema) != schema for schema in schemas):
            self._widen_parts()

    def _adopt(self, points: range) -> Any:
        """Count a stored part and return its schema; remove it if it is damaged."""
        path = self._path(points)
        with open(path, "rb") as file:
            try:
                part = pq.ParquetFile(file)
                stored = json.loads(part.metadata.metadata[_COUNTS.encode()])
                counts = [int(stored[word]) for word in STATUS_WORDS]
                is_whole = part.metadata.num_rows == sum(counts) == len(points)
                if is_whole and part.schema_arrow.names == self._schema.names:
                    self._parts.append(points)
                    self.counts += counts
                    return part.schema_arrow
            except (pa.ArrowException, ValueError, KeyError, TypeError):
                pass
            except OSError as error:
                if error.errno:  # The disk failed. Arrow gives no number to a fault in the data.
                    raise
        warnings.warn(f"{path} is damaged, so its points are solved again", stacklevel=2)
        os.unlink(path)
        return None

    def _write(self, answer: Answer) -> None:
        if not len(answer.table):
            return
        if answer.start != self._open_points.stop:
            self._commit()
        if (schema := common_schema(self._schema, answer.table.schema)) != self._schema:
            self._commit()
            self._schema = schema
            self._widen_parts()
        if self._open is None:
            self._open_points = range(answer.start, answer.start)
            self._open = ParquetFile(self._path(self._open_points), self._schema)
        self._open.write(answer.table)
        self._open_points = range(self._open_points.start, answer.start + len(answer.table))
        self._open_counts += answer.counts()
        now = time.monotonic()
        interval = min(max((now - self._began) / 20, _SHORTEST_PART), _LONGEST_PART)
        is_due = not self._parts or now - self._last_commit >= interval
        if is_due or len(self._open_points) >= _PART_POINTS:
            self._commit()

    def _commit(self) -> None:
        if self._open is None:
            return
        counts = dict(zip(STATUS_WORDS, self._open_counts.tolist(), strict=True))
        self._open.finish({_COUNTS: json.dumps(counts)}, self._path(self._open_points))
        self._open = None
        self._open_counts[:] = 0
        self._parts.append(self._open_points)
        self._last_commit = time.monotonic()
        self._sync_folder()

    def _drop_open_part(self) -> None:
        if self._open is not None:
            self._open.abandon()
            self._open = None

    def _widen_parts(self) -> None:
        """Give every part the run's schema, so that readers can take the folder as one table."""
        for path in map(self._path, self._parts):
            counts = pq.read_metadata(path).metadata[_COUNTS.encode()].decode()
            wide = ParquetFile(path, self._schema)
            try:
                wide.copy(path)
                wide.finish({_COUNTS: counts})
            finally:
                wide.abandon()

    def _sync_folder(self) -> None:
        with contextlib.suppress(OSError):  # Not every file system can.
            descriptor = os.open(self._folder, os.O_RDONLY)
            try:
                os.fsync(descriptor)
            finally:
                os.close(descriptor)
