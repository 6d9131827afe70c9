"""The page of ``nrnet run``."""

from collections.abc import Sequence

from ..design import Design
from ..design.analyses import Analysis
from ..files import FilePath
from .blocks import picture
from .page import write_page
from .response import plot_response


def write_design_report(path: FilePath, design: Design, analysis: Analysis, warnings: Sequence[str]) -> None:
    response = picture("|S|", plot_response, analysis.network, specifications=design.specifications)
    sections = {"Response": [response]}
    write_page(path, design.path.stem, design.description, sections, warnings, analysis.verdicts)
