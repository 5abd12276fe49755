"""The library reads and writes files, so what is in memory passes through a temporary one."""

import contextlib
import os
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any

from ._errors import Error

CHUNK = 1 << 20


@contextlib.contextmanager
def temporary_path(name: str) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="rdfcard") as folder:
        yield Path(folder, name)


def saved_bytes(save: Callable[[Path], None]) -> bytes:
    with temporary_path("saved") as path:
        save(path)
        return path.read_bytes()


def name_of(stream: IO[Any]) -> str:
    name = getattr(stream, "name", None)
    return os.fsdecode(name) if name and isinstance(name, (str, bytes, os.PathLike)) else "stream"


@contextlib.contextmanager
def copy_of(stream: IO[Any]) -> Iterator[Path]:
    """It has the stream's name, which tells the syntax. Errors name the stream."""
    name = name_of(stream)
    with temporary_path(Path(name).name) as path:
        with path.open("wb") as file:
            while chunk := stream.read(CHUNK):
                file.write(chunk.encode(errors="surrogateescape") if isinstance(chunk, str) else chunk)
        try:
            yield path
        except Error as error:
            error.args, error.file = (str(error).replace(str(path), name),), name
            raise
