"""Translate the Cython modules that have changed: translate.py DIRECTIVES_FILE ROOT MODULE ...

The C files go beside the directives file. One process for each module would spend most of its time
starting Cython.
"""

import os
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from Cython.Build.Dependencies import create_dependency_tree
from Cython.Compiler import Main, Options

directives, root, *modules = map(Path, sys.argv[1:])


def options_for(output=None):
    return Main.CompilationOptions(
        Options.default_options,
        include_path=[str(root)],
        output_file=output,
        compiler_directives=Options.parse_directive_list(directives.read_text().strip()),
    )


def output_of(module):
    return directives.with_name(f"{module.stem}.c")


def translate(module):
    errors = Main.compile(str(root / module), options_for(str(output_of(module)))).num_errors
    if errors:
        output_of(module).unlink(missing_ok=True)
    return errors


def is_stale(module, tree):
    inputs = [directives, *map(Path, tree.all_dependencies(str(root / module)))]
    output = output_of(module)
    return not output.exists() or output.stat().st_mtime < max(p.stat().st_mtime for p in inputs)


if __name__ == "__main__":
    tree = create_dependency_tree(Main.Context.from_options(options_for()), quiet=True)
    with ProcessPoolExecutor(min(8, os.cpu_count() or 1)) as pool:
        sys.exit(any(list(pool.map(translate, [m for m in modules if is_stale(m, tree)]))))
