"""The command line of a benchmark that has named parts."""


def choose_parts(parser, *parts):
    """Return the functions that the command names, or else all of them, and its options."""
    named = {part.__name__: part for part in parts}
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(named)}")
    options = parser.parse_args()
    if unknown := set(options.parts) - named.keys():
        parser.error(f"no part is called {min(unknown)}")
    return [named[name] for name in options.parts or named], options
