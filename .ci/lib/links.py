"""Lists the links in a folder's Markdown that lead to no file or heading within it, and fails if there are any."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote, urlsplit

CODE_BLOCK = re.compile(r"^ *```.*?^ *```", re.MULTILINE | re.DOTALL)
INLINE_CODE = re.compile(r"`[^`\n]*`")
LINK = re.compile(r'\]\(([^)\s]+)|^\[[^]]+\]: +(\S+)|(?:src|href)="([^"]+)', re.MULTILINE)


def prose(page: Path) -> str:
    return CODE_BLOCK.sub("", page.read_text(encoding="utf-8"))


def anchors(page: Path) -> set[str]:
    """Returns the anchors of a page's headings, as GitHub makes them."""
    headings = re.findall(r"^#+ +(.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.strip().lower()).replace(" ", "-") for heading in headings}


def links(page: Path) -> Iterator[str]:
    """Yields the links that name no other site."""
    for groups in LINK.findall(INLINE_CODE.sub("", prose(page))):
        link = "".join(groups)
        if not urlsplit(link).scheme:
            yield link


def is_alive(link: str, page: Path, top: Path) -> bool:
    path, _, anchor = unquote(link).partition("#")
    file = (page.parent / path).resolve() if path else page
    if not (file.is_relative_to(top) and file.exists()):
        return False
    return not anchor or file.suffix != ".md" or anchor in anchors(file)


def main(top: Path) -> None:
    found = [(page, link) for page in sorted(top.rglob("*.md")) for link in links(page)]
    dead = [f"{page.relative_to(top)}: {link}" for page, link in found if not is_alive(link, page, top)]
    if dead or not found:
        sys.exit("\n".join(["Dead links:", *dead]) if dead else f"{top} has no links at all")
    print(f"links: {len(found)} alive, 0 dead")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
