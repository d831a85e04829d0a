"""The optional folder of public models and workloads beside the checkout."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

CORPUS = Path(__file__).resolve().parents[2] / "shared" / "corpus"
needs_corpus = pytest.mark.skipif(not CORPUS.is_dir(), reason="the corpus folder is not there")


def entries(file):
    """The named entries of one of the corpus's JSON files; none without the corpus."""
    path = CORPUS / file
    return json.loads(path.read_text()) if path.is_file() else {}


def number(value):
    return None if value is None else Fraction(str(value))
