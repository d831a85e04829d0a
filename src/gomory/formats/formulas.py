"""Text that a spreadsheet would run as a formula. In CSV output it gets a leading apostrophe.

The patterns are for Arrow and for Python alike.
"""

from __future__ import annotations

import re

_SPACE = "\t\n\f\r \u00a0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000"
FORMULA = f"^(?:[{_SPACE}]*[-=+@\uff0b\uff0d\uff1d\uff20]|[\t\r])"
SIGNED_NUMBER = r"^[-+][.,]?[0-9][0-9.,]*(?:[eE][-+]?[0-9]+)?%?$"


def guarded(text: str) -> str:
    """Return one cell's text, so that it stays text."""
    return f"'{text}" if re.match(FORMULA, text) and not re.fullmatch(SIGNED_NUMBER, text) else text
