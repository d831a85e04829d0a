"""What a study is given: its models and its criteria, with their names."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from gomory.criteria.families import Family
from gomory.cutting.criterion import Criterion, criterion_name
from gomory.cutting.layout import check_pure
from gomory.errors import InputError
from gomory.formats.models.reading import read
from gomory.model import Model


@dataclass(frozen=True)
class NamedModel:
    """A model that has been read already, and what the results are to call it."""

    name: str
    model: Model


def named_criteria(criteria: Any) -> dict[str, Criterion]:
    """Return the criteria, checked, under names that differ."""
    if isinstance(criteria, Mapping):
        pairs = [(str(name), criterion) for name, criterion in criteria.items()]
    elif isinstance(criteria, Iterable) and not isinstance(criteria, str):
        pairs = [("", criterion) for criterion in criteria]
    else:
        pairs = [("", criteria)]
    named: dict[str, Criterion] = {}
    for given, criterion in pairs:
        own = criterion_name(criterion)
        name, number = given or own, 1
        while name in named:
            number += 1
            name = f"{given or own} {number}"
        named[name] = criterion
    if not named:
        raise InputError("a study needs at least one criterion")
    return named


def model_sources(models: Any) -> Sequence[tuple[str, Callable[[], Model]]]:
    """Return a name for each instance, and a way to get it. Files are read and checked now."""
    if isinstance(models, Mapping):
        items = [(str(name), item) for name, item in models.items()]
    elif isinstance(models, Iterable) and not isinstance(models, str | Family):
        items = [("", item) for item in models]
    else:
        items = [("", models)]
    sources: list[tuple[str, Callable[[], Model]]] = []
    for given, item in items:
        if isinstance(item, Family):
            prefix = given or item.kind
            sources += [(f"{prefix} {k}", partial(item.__getitem__, k)) for k in range(len(item))]
            continue
        if isinstance(item, NamedModel):
            given, item = given or item.name, item.model
        elif isinstance(item, str | os.PathLike):
            given, item = given or os.fspath(item), read(item)
        name = given or f"model {len(sources)}"
        try:
            check_pure(item)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        sources.append((name, partial(check_pure, item)))
    if not sources:
        raise InputError("a study needs at least one model")
    return sources
