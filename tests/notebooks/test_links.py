"""Every link between the project's pages works on GitHub, and in the JupyterLab of `make lab`.

The two name a heading differently: "The patterns" is #the-patterns on GitHub, and #The-patterns in
JupyterLab. So a heading that a link leads to has a line `<a id="the-patterns"></a>` above it.
"""

import re
from pathlib import Path
from urllib.parse import unquote, urlsplit

import mistune
import nbformat
import pytest

ROOT = Path(__file__).parents[2]
KINDS = ("*.md", "docs/*.md", "data/**/*.md", "notebooks/*.md", "notebooks/*.ipynb")
PAGES = [page.relative_to(ROOT).as_posix() for kind in KINDS for page in sorted(ROOT.glob(kind))]
NEVER_COMMITTED = ("build", "dist", "reports")


def rendered(page):
    text = page.read_text(encoding="utf-8")
    if page.suffix == ".ipynb":
        cells = nbformat.reads(text, 4).cells
        text = "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    return mistune.html(text)


def fault(link, page, root):
    """Why a link on this page is dead in one of the two, or None."""
    address = urlsplit(link)
    if address.scheme:
        return None
    target = (page.parent / unquote(address.path)).resolve() if address.path else page
    if address.path.startswith("/") or not target.is_relative_to(root):
        return "leaves the project"
    parts = target.relative_to(root).parts
    if not target.exists() or set(parts[:1]).intersection(NEVER_COMMITTED):
        return "leads to no committed file"
    if any(part.startswith(".") for part in parts):
        return "leads to a hidden file, which JupyterLab does not serve"
    anchor = f'<a id="{address.fragment}"></a>'
    if address.fragment and anchor not in rendered(target):
        return f"needs {anchor} above its heading"
    return None


def dead_links(page, root):
    links = re.findall(r'(?:href|src)="(.*?)"', rendered(page))
    return [f"{link} {why}" for link in links if (why := fault(link, page, root))]


@pytest.mark.parametrize("page", PAGES)
def test_every_link_works(page):
    dead = dead_links(ROOT.resolve() / page, ROOT.resolve())
    assert not dead, "\n".join(dead)


def test_each_kind_of_dead_link_is_found(tmp_path):
    (tmp_path / ".hidden.md").touch()
    (tmp_path / "build").mkdir()
    good = ["page.md", "page.md#here", "#here", "https://example.org/a#b"]
    bad = ["absent.md", "..", "/page.md", ".hidden.md", "build", "page.md#bare", "#bare"]
    links = " ".join(f"[link]({link})" for link in good + bad)
    page = tmp_path / "page.md"
    page.write_text(f'<a id="here"></a>\n\n# Here\n\n# Bare\n\n{links} `[code](absent.py)`')
    assert [line.split()[0] for line in dead_links(page, tmp_path)] == bad


def test_the_guide_leads_to_every_notebook():
    guide = rendered(ROOT / "notebooks" / "README.md")
    names = [notebook.name for notebook in ROOT.glob("notebooks/*.ipynb")]
    assert [name for name in names if f'href="{name}"' not in guide] == []
