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
    source = "".join(file.read_text() for file in HERE.parent.glob("user/cli/*.c"))
    return str(re.findall(rf'"{command}",\s*\.summary =\s*"(.*)"', source)[0])


ManPage = tuple[str, str, str, list[str], int]

man_pages: list[ManPage] = [
    ("usage", "cachefit", "tell what more or less cache would do", [], 1),
    ("catalogue", "cachefit-catalogue", "devices and their prices", [], 5),
    ("profile-format", "cachefit-profile", "the format of a profile", [], 5),
    ("traces", "cachefit-traces", "the traces that cachefit reads", [], 7),
    ("warnings", "cachefit-warnings", "the codes of cachefit's warnings", [], 7),
]
man_pages += [
    (f"commands/{page.stem}", f"cachefit-{page.stem}", summary(page.stem), [], 1)
    for page in sorted(HERE.glob("commands/*.rst"))
]
