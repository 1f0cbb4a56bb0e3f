"""Charts of sweeps, simulations, sensitivities and parts, as PNG or SVG. Importing this loads matplotlib.

`canvas` lays out the page, with a panel for each flow. The other files draw what goes in a panel.
"""

from lci.documents.plots.canvas import Picture, picture_format
from lci.documents.plots.contributions import plot_contributions
from lci.documents.plots.sweeps import plot_sweep
from lci.documents.plots.uncertainty import plot_sensitivity, plot_simulation

__all__ = [
    "Picture",
    "picture_format",
    "plot_contributions",
    "plot_sensitivity",
    "plot_simulation",
    "plot_sweep",
]
