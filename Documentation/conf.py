# SPDX-License-Identifier: GPL-2.0-or-later
import re
from pathlib import Path

HERE: Path = Path(__file__).resolve().parent

project: str = "cachefit"
highlight_language: str = "none"
# They would turn the two hyphens of an option into a dash.
smartquotes: bool = False


def summary(command: str) -> str:
    """The command's line in 'cachefit --help'."""
    source = (HERE.parent / "user" / "cli" / f"{command}.c").read_text()
    return str(re.findall(r'\.summary =\s*"(.*)"', source)[0])


ManPage = tuple[str, str, str, list[str], int]

man_pages: list[ManPage] = [
    ("usage", "cachefit", "tell what more or less cache would do", [], 1),
    ("catalogue", "cachefit-catalogue", "devices and their prices", [], 5),
    ("profile-format", "cachefit-profile", "the format of a profile", [], 5),
    ("traces", "cachefit-traces", "the traces that cachefit reads", [], 7),
]
man_pages += [
    (f"commands/{page.stem}", f"cachefit-{page.stem}", summary(page.stem), [], 1)
    for page in sorted(HERE.glob("commands/*.rst"))
]
