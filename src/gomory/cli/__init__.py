"""The `gomory` command: one module for each subcommand.

May import anything. Nothing imports it.
"""

import signal

import click

import gomory
from gomory.cli.group import CommandGroup

# Each is a module of this package with a click command called `command`, loaded when it is used.
COMMANDS: list[str] = [
    "solve",
    "sweep",
    "check",
    "prices",
    "curve",
    "explain",
    "study",
]


@click.group(cls=CommandGroup, modules=COMMANDS, name="gomory")
@click.version_option(gomory.__version__, prog_name="gomory", message="%(prog)s %(version)s")
@click.help_option("-h", "--help")
@click.pass_obj
def main(restore_ctrl_c: bool | None) -> None:
    """Exact integer programming: one model, very many right-hand sides.

    Exit codes: 0 answered, 1 a limit left something unproven, 2 bad input, 130 interrupted.
    """
    if restore_ctrl_c:  # The command is loaded, and from here on may have something to clean up.
        signal.signal(signal.SIGINT, signal.default_int_handler)
