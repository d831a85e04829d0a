"""Translate the Cython modules that have changed: translate.py DIRECTIVES_FILE ROOT MODULE ...

The C files go beside the directives file, named by their modules. Starting Cython takes as long as
translating a module, so each core starts it once. The helper code that every module needs goes into
one of its own, SUPPORT.
"""

import gc
import os
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

gc.disable()  # Cython keeps what it makes.

from Cython.Build.Dependencies import create_dependency_tree  # noqa: E402
from Cython.Compiler import Main, Options  # noqa: E402

SUPPORT = "gomory._kernel.cython_support"

directives, root, *modules = map(Path, sys.argv[1:])


def options_with(**more):
    return Main.CompilationOptions(Options.default_options, include_path=[str(root)], **more)


def output_of(module):
    return directives.with_name(".".join(module.with_suffix(".c").parts))


def translate(module):
    options = options_with(
        output_file=str(output_of(module)),
        shared_utility_qualified_name=SUPPORT,
        compiler_directives=Options.parse_directive_list(directives.read_text().strip()),
    )
    errors = Main.compile(str(root / module), options).num_errors
    if errors:
        output_of(module).unlink(missing_ok=True)
    return errors


def is_stale(output, inputs=()):
    newest = max(Path(path).stat().st_mtime for path in (directives, *inputs))
    return not output.exists() or output.stat().st_mtime < newest


def generate_support():
    if is_stale(output := directives.with_name("cython_support.c")):
        subprocess.run([sys.executable, "-m", "cython", f"--generate-shared={output}"], check=True)


if __name__ == "__main__":
    tree = create_dependency_tree(Main.Context.from_options(options_with()), quiet=True)
    stale = [m for m in modules if is_stale(output_of(m), tree.all_dependencies(str(root / m)))]
    with ProcessPoolExecutor(min(8, os.cpu_count() or 1)) as pool:
        support = pool.submit(generate_support)
        errors = list(pool.map(translate, stale))
        support.result()
    sys.exit(any(errors))
