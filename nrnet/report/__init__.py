"""Pictures of results, and the HTML report. ``__init__.pyi`` lists the public names.

Each ``plot_`` function takes a result and an optional Matplotlib ``Axes``, and returns the ``Axes``.
``style`` holds their common look. ``tables`` and the pictures make the ``blocks`` of a ``page``, which
``design_report`` and ``device_report`` arrange. ``notebook`` does so for a result that shows itself.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
