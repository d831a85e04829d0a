"""Translate the Cython modules that have changed: translate.py DIRECTIVES_FILE ROOT MODULE ...

The C files go beside the directives file. One process for each module would spend most of its time
starting Cython. The helper code that every module needs goes into one of its own, SUPPORT.
"""

import os
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from Cython.Build.Dependencies import create_dependency_tree
from Cython.Compiler import Main, Options

SUPPORT = "gomory._kernel.base.cython_support"

directives, root, *modules = map(Path, sys.argv[1:])


def options_for(output=None):
    return Main.CompilationOptions(
        Options.default_options,
        include_path=[str(root)],
        output_file=output,
        shared_utility_qualified_name=SUPPORT,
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


def generate_support():
    output = directives.with_name(f"{SUPPORT.rpartition('.')[2]}.c")
    if not output.exists() or output.stat().st_mtime < directives.stat().st_mtime:
        subprocess.run([sys.executable, "-m", "cython", f"--generate-shared={output}"], check=True)


if __name__ == "__main__":
    tree = create_dependency_tree(Main.Context.from_options(options_for()), quiet=True)
    with ProcessPoolExecutor(min(8, os.cpu_count() or 1)) as pool:
        support = pool.submit(generate_support)
        errors = list(pool.map(translate, [m for m in modules if is_stale(m, tree)]))
        support.result()
    sys.exit(any(errors))
