"""Saving a Matplotlib figure whole or not at all."""

from __future__ import annotations

import io
import os
from pathlib import Path
from typing import Any

from gomory.atomic import write_whole


def save_figure(figure: Any, path: str | os.PathLike[str], dpi: int) -> None:
    """Save in the format of the path's suffix."""
    picture = io.BytesIO()
    figure.savefig(picture, format=Path(path).suffix[1:].lower(), dpi=dpi)
    write_whole(path, picture.getvalue())
