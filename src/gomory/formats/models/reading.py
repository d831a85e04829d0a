"""Reading a model from a file of either format."""

from __future__ import annotations

import os
import re
import unicodedata
import warnings

from gomory.errors import InputError
from gomory.formats.models.lp import LpReader
from gomory.formats.models.mps import MpsReader
from gomory.formats.text import display_name, extension, read_text
from gomory.model import Model

MAX_MODEL_BYTES = 2**28
"""The largest model file, before and after gzip."""

_MPS_SECTION = re.compile(r"^[ \t]*+ROWS[ \t]*$", re.MULTILINE | re.IGNORECASE)


def read(path: str | os.PathLike[str]) -> Model:
    """Read an MPS or CPLEX LP file, which may be gzipped. Numbers are read exactly.

    The extension, `.mps` or `.lp`, gives the format; with any other, the content does. Where
    solvers disagree on what a file means, a `UserWarning` says which reading was taken.
    """
    if not isinstance(path, str | bytes | os.PathLike):
        raise InputError(f"expected the path of a model file, not {type(path).__name__}")
    path = os.fsdecode(path)
    name = display_name(path)
    # An accent may be typed in two ways, which must not make two names.
    text = unicodedata.normalize("NFC", read_text(path, MAX_MODEL_BYTES))
    if not text or text.isspace():
        raise InputError(f"{name} is empty")
    suffix = extension(path)
    is_mps = suffix == ".mps" or (suffix != ".lp" and _MPS_SECTION.search(text))
    failures = []
    for form in ("fixed", "free") if is_mps else ("lp",):
        reader = LpReader() if form == "lp" else MpsReader(fixed=form == "fixed")
        try:
            reader.read(text)
            model = reader.to_model()
        except InputError as error:
            failures.append((reader.line, str(error)))
            continue
        for message in reader.warnings():
            warnings.warn(f"{name}, {message}", stacklevel=2)
        return model
    # The form that got further is the one that the author meant; on a tie, free form.
    line, cause = max(reversed(failures), key=lambda failure: failure[0])
    if not is_mps and suffix != ".lp":
        cause += " (it was read as an LP file; models are .mps or .lp files)"
    raise InputError(f"{name}, line {line}: {cause}")
