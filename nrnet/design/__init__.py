"""Design files: circuits written as TOML.

``reading`` turns a file into plain data, ``document`` checks it against the tables of ``materials`` and
``parts``, and ``design`` builds and solves the circuit.
"""

from .analyses import Analysis
from .design import Design, load_design

__all__ = ["Analysis", "Design", "load_design"]
