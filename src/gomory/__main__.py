"""The program `gomory`, or `python -m gomory`. Ctrl-C ends it quietly from its first line."""

import os
import signal


def run() -> None:
    """Run the command line. Outside a command there is nothing to clean up."""
    is_interruptible = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if is_interruptible:
        signal.signal(signal.SIGINT, _stop)
    from gomory.cli import main

    try:
        main(prog_name="gomory", obj=is_interruptible)
    finally:
        if is_interruptible:
            signal.signal(signal.SIGINT, _stop)


def _stop(*_: object) -> None:
    try:
        os.write(2, b"interrupted\n")
    finally:
        os._exit(130)


if __name__ == "__main__":
    run()
