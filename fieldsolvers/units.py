"""Units as plain floats: multiply to get SI, divide to leave it.

Magnetic units give A/m. ``gauss`` and ``tesla`` turn a data sheet's 4πMs or μ0·Ms into Ms.
"""

import math

__all__ = [
    "C0", "EPS0", "ETA0", "MU0",
    "GHz", "Hz", "MHz", "cm", "gauss", "inch", "kHz", "mT", "mil", "mm", "nm", "oersted", "tesla", "um",
]  # fmt: skip

C0 = 299_792_458.0
MU0 = 4e-7 * math.pi
EPS0 = 1 / (MU0 * C0**2)
ETA0 = MU0 * C0

Hz = 1.0
kHz = 1e3
MHz = 1e6
GHz = 1e9

nm = 1e-9
um = 1e-6
mm = 1e-3
cm = 1e-2
inch = 0.0254
mil = 25.4e-6

oersted = 1e3 / (4 * math.pi)
gauss = oersted
tesla = 1 / MU0
mT = 1e-3 * tesla
