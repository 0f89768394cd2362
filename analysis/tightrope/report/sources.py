"""The sources that the report covers, and the studies that their claims need."""

from __future__ import annotations

import importlib
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # the command line reads the names below, and must start without matplotlib
    from tightrope.report.claims import Source, Study

# Each name is a folder of this package, whose claims.py exports SOURCE.
SOURCE_NAMES = ("boerlin", "supplement", "koren", "menendez", "zuege")


def load_sources(names: Sequence[str] | None = None) -> list[Source]:
    """Imports the named sources, or all of them, in the report's order."""
    chosen = [name for name in SOURCE_NAMES if not names or name in names]
    return [importlib.import_module(f"tightrope.report.{name}.claims").SOURCE for name in chosen]


def studies_of(sources: Iterable[Source]) -> list[Study]:
    """Lists each study that the sources need, once.

    Claims that share a study share its folder, so they must give it the same quick flags.
    """
    found: dict[str, Study] = {}
    for study in (s for source in sources for claim in source.claims for s in claim.studies):
        if found.setdefault(study.name, study) != study:
            raise ValueError(f"two claims give the study {study.name} different quick flags")
    return list(found.values())
