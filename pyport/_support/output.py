"""Output files, written whole or not at all."""

import os
import secrets
from collections.abc import Iterable
from pathlib import Path


def check_destination(path: str | Path, *, inputs: Iterable[str | Path] = ()) -> None:
    """Refuse, before any long work, a path that cannot be written or is one of `inputs`."""
    target = Path(path)
    if target.is_dir():
        raise ValueError(f"cannot write {path}: it is a folder; name a file")
    if not target.parent.is_dir():
        raise ValueError(f"cannot write {path}: there is no folder {target.parent}")
    if target.exists() and any(Path(one).exists() and target.samefile(one) for one in inputs):
        raise ValueError(f"will not write {path}: it is the input file; choose another name")


def write_whole(
    path: str | Path, content: str | bytes, *, inputs: Iterable[str | Path] = ()
) -> None:
    """Write beside `path`, then rename, so that a failure leaves the old file as it was."""
    check_destination(path, inputs=inputs)
    data = content.encode("utf-8") if isinstance(content, str) else content
    if Path(path).exists() and not Path(path).is_file():
        Path(path).write_bytes(data)  # a device or pipe: renaming would replace it
        return
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".censlope-{secrets.token_hex(8)}.part")
    try:
        draft.write_bytes(data)
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        draft.unlink(missing_ok=True)
