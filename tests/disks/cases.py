"""Values from an independent implementation, and random plates."""

import json
from pathlib import Path

from fieldsolvers import Ferrite
from fieldsolvers.units import gauss, oersted

YIG = Ferrite(15, 1750 * gauss, 800 * oersted)
GARNET = Ferrite(15, 1000 * gauss, 100 * oersted, linewidth=40 * oersted, tan_delta=2e-4)


def reference(prefix):
    cases = json.loads(Path(__file__).with_name("reference.json").read_text())
    return [case for case in cases if case["name"].startswith(prefix)]
