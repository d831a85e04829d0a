"""Check that imports and cimports run one way, with no circles, and that no folder is crowded.

import-linter reads only Python. So it is run on a copy of the package in which each Cython module
is a Python file of its imports. The rules are in pyproject.toml. The files of one kernel folder
share a module, and each may use only what those included before it define.
"""

import re
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
MOST_MODULES = 16
IMPORT = re.compile(r"^\s*(?:from (gomory[\w.]*) c?import (\w*)|c?import (gomory[\w.]*))", re.M)
NOT_CODE = re.compile(r'"""[\s\S]*?"""|"[^"\n]*"|#.*')
DEFINITION = re.compile(r"^cdef (?!extern)[^=(\n]*?(\w+)(?=[(:]| =)", re.M)
USE = re.compile(r"(?<![\w.])(?:[A-Z]\w+|\w+(?=\((?!\s*self\b[,)] ?(?:exc|noe|\w+ ))))")


def as_python(path):
    text = path.read_text()
    if path.suffix == ".py":
        return text
    return "".join(
        f"from {source} import {name or '*'}\n" if source else f"import {module}\n"
        for source, name, module in IMPORT.findall(text)
    )


def included(module):
    """The text of each file of a kernel folder, by stem, in the order of its includes."""
    texts = {}
    for name in re.findall(r'^include "(.*)"', module.read_text(), re.M):
        path = module.parent / name
        texts |= included(path)
        parts = [part.read_text() for part in (path.with_suffix(".pxd"), path) if part.exists()]
        texts[path.stem] = NOT_CODE.sub("", "".join(parts))
    return texts


def backward_uses(module):
    """A .pxd with no .pxi of its own declares names for all."""
    texts = included(module)
    alone = (path for path in module.parent.glob("*.pxd") if not path.with_suffix(".pxi").exists())
    declared = {name for path in alone for name in DEFINITION.findall(path.read_text())}
    for place, (stem, text) in enumerate(texts.items()):
        for later in list(texts)[place + 1 :]:
            for name in set(DEFINITION.findall(texts[later])) & set(USE.findall(text)) - declared:
                yield f"{module.parent.name}/{stem} uses {name} from {later}, which comes after it"


def main():
    for module in sorted((ROOT / "src").rglob("__init__.pyx")):
        if faults := sorted(backward_uses(module)):
            return "\n".join(faults)
    modules = defaultdict(str)
    for path in sorted((ROOT / "src").rglob("*")):
        if path.suffix in (".py", ".pyx", ".pxd", ".pxi"):
            modules[path.relative_to(ROOT / "src").with_suffix(".py")] += as_python(path)
    sizes = Counter(path.parent for path in modules if path.stem != "__init__")
    if crowded := [str(folder) for folder, size in sizes.items() if size > MOST_MODULES]:
        return f"more than {MOST_MODULES} modules in {', '.join(crowded)}"
    with tempfile.TemporaryDirectory() as folder:
        for path, text in modules.items():
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            (folder / path).write_text(text)
        # Without `site`, an editable install cannot redirect the name to the real package.
        start = "import sys; sys.path[:0] = sys.argv[2:]; from importlinter.cli import lint_imports"
        check = "sys.exit(lint_imports(sys.argv[1], no_cache=True, no_logo=True))"
        arguments = [ROOT / "pyproject.toml", folder, *sys.path]
        return subprocess.call([sys.executable, "-S", "-c", f"{start}; {check}", *arguments])


if __name__ == "__main__":
    sys.exit(main())
