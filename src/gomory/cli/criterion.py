"""The value of a `--criterion` option."""

from __future__ import annotations

import runpy

from gomory.cutting.criterion import Criterion
from gomory.cutting.rules import RULES
from gomory.errors import InputError


def load_criterion(text: str) -> Criterion:
    """Return a criterion's name, or for FILE.py:FUNCTION run that file and return the function."""
    path, _, name = text.rpartition(":")
    if not path:
        if text not in RULES:
            raise InputError(
                f"--criterion must be one of {', '.join(RULES)}, or FILE.py:FUNCTION, not {text!r}"
            )
        return text
    try:
        names = runpy.run_path(path)
    except OSError:
        raise
    except Exception as error:
        raise InputError(f"{path} raised {type(error).__name__}: {error}") from error
    if not callable(function := names.get(name)):
        raise InputError(f"{path} has no function named {name!r}")
    return function  # type: ignore[no-any-return]
