"""The exceptions. A wrong argument raises ValueError or TypeError."""


class Error(Exception):
    """The text names the file, the place and the cause. Lines and columns count from 1."""

    file: str | None = None
    line: int | None = None
    column: int | None = None


class FileError(Error, OSError):
    """A file cannot be read or written, is damaged, or is of another kind or a later version."""


class ParseError(Error, ValueError):
    """A query or some data is not valid."""


class UnsupportedError(Error):
    """The input is valid, but rdfcard cannot do this with it."""


class LimitError(Error):
    """The input passes a limit."""


# A traceback then has the names that a caller catches.
for kind in Error, *Error.__subclasses__():
    kind.__module__ = "rdfcard"
