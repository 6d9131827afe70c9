from .dispersion import plot_dispersion as plot_dispersion
from .geometry import plot_cross_section as plot_cross_section
from .response import plot_response as plot_response
