"""Build docs/article.pdf from docs/article/ and the committed tables and figures: `make article`.

The build needs no network, and uses only the fonts inside Typst. The same inputs give the same
bytes. The PDF's keywords hold a digest of those inputs, by which a test tells that it is stale.
"""

import hashlib
import re
import sys
import tempfile
from pathlib import Path

import typst

from lppls_core.atomic import replacing

ROOT = Path(__file__).resolve().parents[1]
SOURCE = Path("docs/article/article.typ")
PDF = Path("docs/article.pdf")
NAMED_FILE = re.compile(r'"/([\w/.-]+\.(?:csv|pdf|cff))"')  # as in "/data/claims.csv"
TYPST_PACKAGE = re.compile(r'"@\w+/')


def inputs(root: Path) -> dict[str, bytes]:
    """The contents of the sources, and of every file that they name, by path."""
    paths = set()
    for source in (root / SOURCE.parent).glob("*.typ"):
        text = source.read_text(encoding="utf-8")
        if TYPST_PACKAGE.search(text):
            raise ValueError(f"{source.name} imports a Typst package, which needs the network")
        paths |= {source.relative_to(root).as_posix(), *NAMED_FILE.findall(text)}
    if missing := sorted(path for path in paths if not (root / path).is_file()):
        raise ValueError(f"the article needs these missing files: {', '.join(missing)}")
    files = {path: _contents(root / path) for path in sorted(paths)}
    for path, contents in files.items():
        if path.endswith(".pdf") and not _is_whole_pdf(contents):  # Typst would leave it blank
            raise ValueError(f"{path} is damaged. `git restore {path}` restores it")
    return files


def _is_whole_pdf(contents: bytes) -> bool:
    return contents.startswith(b"%PDF") and contents.rstrip().endswith(b"%%EOF")


def _contents(path: Path) -> bytes:
    """A file's bytes, without the line endings that git may give text on Windows."""
    contents = path.read_bytes()
    return contents if path.suffix == ".pdf" else contents.replace(b"\r\n", b"\n")


def stamp(files: dict[str, bytes]) -> str:
    """One word that changes whenever one of these files does."""
    digest = hashlib.sha256()
    for path, contents in files.items():
        digest.update(path.encode() + hashlib.sha256(contents).digest())
    return f"inputs-{digest.hexdigest()[:16]}"


def typeset(files: dict[str, bytes]) -> bytes:
    """The PDF. Typst sees a copy of these files alone, so it can read none that the stamp omits."""
    with tempfile.TemporaryDirectory() as folder:
        for path, contents in files.items():
            copy = Path(folder, path)
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(contents)
        try:
            pdf, warnings = typst.compile_with_warnings(
                Path(folder, SOURCE),
                root=folder,
                ignore_system_fonts=True,
                sys_inputs={"stamp": stamp(files)},
            )
        except typst.TypstError as error:
            raise ValueError(_without_folder(error.diagnostic, folder)) from error
    if warnings:  # such as a missing font, which would spoil the pages in silence
        raise ValueError("\n".join(_without_folder(each.diagnostic, folder) for each in warnings))
    return pdf


def _without_folder(message: str, folder: str) -> str:
    """Typst's message, naming the project's files in place of their copies."""
    return re.sub(rf"\S*{Path(folder).name}[/\\]", "", message)


def is_current(root: Path) -> bool:
    """Whether the PDF was built from the present inputs, on whichever machine."""
    pdf = (root / PDF).read_bytes() if (root / PDF).exists() else b""
    return _is_whole_pdf(pdf) and stamp(inputs(root)).encode() in pdf


def build(root: Path) -> None:
    pdf = typeset(inputs(root))
    with replacing(root / PDF) as scratch:
        scratch.write_bytes(pdf)


if __name__ == "__main__":
    try:
        build(ROOT)
    except ValueError as error:
        sys.exit(f"{PDF} was not built, and is unchanged:\n{error}")
    print(f"Built {PDF}")
