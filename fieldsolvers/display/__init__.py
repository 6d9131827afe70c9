"""How geometry and results show themselves in a notebook, with no plotting library.

``cross_section`` and ``outline`` make a ``sketch``, which ``svg`` draws here and `nrnet.report` draws with
Matplotlib. ``results`` makes a ``table``.
"""
