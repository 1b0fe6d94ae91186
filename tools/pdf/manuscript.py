"""Join the pages into one document, with what the screen folds away moved to the back."""

import copy
import itertools
from pathlib import Path
from typing import Any

from bs4 import Tag

from tools import notebooks
from tools.pdf import page
from tools.pdf.page import element

_BACK = ("Hints", "Solutions", "Evidence")


def assemble(html: Path, pictures: Path) -> str:
    """Return the book rendered in `html` as one HTML document, and put its pictures in a folder."""
    front, back = [], {title: [element("h1", title)] for title in _BACK}
    parts = {files[0]: caption for caption, files in notebooks.parts().items()}
    for number, path in enumerate(notebooks.pages()):
        name = path.relative_to(notebooks.ROOT).with_suffix("").as_posix()
        article = page.read(html, name, pictures)
        title = article.select("h1")[0]
        if name in parts:
            front.append(element("div", parts[name], call="part"))
        if number == 0:
            title.wrap(element("div", call="unnumbered"))
        for section, entries in _take_folds(article, name).items():
            if entries:
                back[section] += [element("h2", f"Chapter {number}: {title.get_text()}"), *entries]
        front.append(article)
    opening = element("div", "At the back", call="back-matter")
    return "\n".join(map(str, [*front, opening, *itertools.chain(*back.values())]))


def _take_folds(article: Tag, name: str) -> dict[str, list[Tag]]:
    """Put a pointer in place of each fold, and return what the folds held."""
    entries: dict[str, list[Tag]] = {title: [] for title in _BACK}
    for number, exercise in enumerate(article.select("section:has(> details:not(.pq-fold))")):
        title = exercise.select(":is(h1, h2, h3, h4)")[0].get_text()
        folds = exercise.select(":scope > :is(details, .tag_solution)")
        hints = [fold for fold in folds if fold.get_text().strip().startswith("Hint")]
        pointers = element("div", call="pointer")
        for section, held in ("Hints", hints), ("Solutions", [f for f in folds if f not in hints]):
            if held:
                here, there = (page.label(name, f"{section}-{number}-{end}") for end in "ab")
                pointers.extend([element("span", id=here), _to(there, section[:-1], "on"), ". "])
                entries[section] += [_entry([title], there, here), *map(_opened, held)]
        exercise.append(pointers)
    for number, fold in enumerate(article.select("details.pq-fold")):
        here, there = (page.label(name, f"evidence-{number}-{end}") for end in "ab")
        line = fold.select("summary")[0].contents
        pointer: list[Any] = [
            element("span", id=here),
            *map(copy.copy, line),
            " · ",
            _to(there, "evidence on"),
        ]
        fold.insert_before(element("div", *pointer, call="pointer"))
        entries["Evidence"] += [_entry(list(map(copy.copy, line)), there, here), _opened(fold)]
    return entries


def _to(anchor: str, *words: str) -> Tag:
    return element("span", " ".join(words), call="on-page", argument=anchor)


def _entry(title: list[Any], anchor: str, origin: str) -> Tag:
    parts = [element("span", id=anchor), *title]
    return element("div", *parts, call="entry", argument=origin)


def _opened(fold: Tag) -> Tag:
    content = element("div", fold.extract(), call="unfolded")
    for summary in content.select("summary"):
        summary.extract()
    for details in content.select("details"):
        details.name = "div"
    return content
