"""How geometry and results show themselves in a notebook, with no plotting library.

A solver's own ``display`` module makes a ``sketch`` or a ``table``. ``svg`` draws a sketch here, and
`nrnet.report` draws the same one with Matplotlib.
"""
