"""The C++ sources keep to the layout that docs/architecture.md describes."""

import re
from pathlib import Path

from measuring import ROOT


def documented_folders():
    text = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    table = text[text.index("| folder | job |") :].split("\n\n")[0]
    return re.findall(r"^\| `(\S+)` \|", table, flags=re.MULTILINE)


def sources():
    """The text of each C++ file in a folder, by its path within src or include/tightrope."""
    return {
        path.relative_to(top): path.read_text(encoding="utf-8")
        for top in (ROOT / "src", ROOT / "include/tightrope")
        for path in top.glob("*/**/*.[ch]pp")
    }


def includes_of_later_folders(files, folders):
    return [
        (str(path), header)
        for path, text in files.items()
        for header in re.findall(r'#\s*include (?:["<]tightrope/|")(.+)[">]', text)
        if str(Path(header).parent) not in folders[: folders.index(str(path.parent)) + 1]
    ]


def test_the_manual_lists_every_folder():
    assert sorted(documented_folders()) == sorted({str(path.parent) for path in sources()})


def test_no_folder_includes_a_later_one():
    assert includes_of_later_folders(sources(), documented_folders()) == []


def test_the_check_finds_an_include_of_a_later_folder_in_any_spelling():
    for header in ('"engine/a.hpp"', '"tightrope/models/a.hpp"', "<tightrope/cli/a>", '"../run/a"'):
        files = {Path("config/new.cpp"): f'#include "core/errors.hpp"\n#include {header}'}
        assert len(includes_of_later_folders(files, documented_folders())) == 1


def test_the_installed_headers_are_few_and_include_no_private_one():
    headers = list((ROOT / "include").rglob("*.hpp"))
    assert len(headers) == 14
    for path in headers:
        included = re.findall(r'#\s*include "(.+)"', path.read_text(encoding="utf-8"))
        assert all((ROOT / "include" / header).exists() for header in included), path


def test_every_file_opens_with_a_line_on_its_job():
    assert [str(path) for path, text in sources().items() if not text.startswith("// ")] == []
