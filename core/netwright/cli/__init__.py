"""The `netwright` command."""

import io
import sys

from netwright.cli.application import run
from netwright.errors import CheckFailed, InputError

BAD_INPUT, INTERNAL_ERROR = 2, 3


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console's code page may lack a node's name
    try:
        run(arguments)
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(BAD_INPUT)
    except CheckFailed as error:
        print(f"Internal error: {error} Please report this with the input.", file=sys.stderr)
        sys.exit(INTERNAL_ERROR)
