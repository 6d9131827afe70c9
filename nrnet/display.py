"""Lets a result show itself in a notebook, without its package depending on `nrnet.report`."""

from importlib import import_module


class Displayed:
    """`nrnet.report.notebook` says how each subclass looks."""

    def _repr_html_(self) -> str:
        return import_module("nrnet.report.notebook").as_html(self)
