"""From field measurements to emission factors.

The equations are in `sampling`, `gaussian`, `sizes` and `statistics`, and `quantities` checks arguments.
`source`, `downwind`, `size_report` and `replicate_statistics` apply them to a whole table of `readings`.

An argument is a number in the unit that its function names, text with any unit that fits ("16.7 L/min"),
or a Pint quantity.
"The cotton study" is the one behind the process cotton-harvest (2008 Beltwide Cotton Conferences).
"""

from lci.factors.gaussian import dispersion_coefficients, line_source_rate, point_source_rate
from lci.factors.plot_file import PlotFile, read_plot_file
from lci.factors.sampling import (
    emitted_mass,
    flux_by_ratio,
    moist_air_density,
    orifice_flow,
    sampled_concentration,
)
from lci.factors.sizes import Lognormal, aerodynamic_diameter, fit_lognormal, mass_fraction_below
from lci.factors.statistics import (
    Anova,
    Correlation,
    Difference,
    Estimate,
    Summary,
    add_factors,
    compare_groups,
    correlate,
    summarize,
)

__all__ = [
    "Anova",
    "Correlation",
    "Difference",
    "Estimate",
    "Lognormal",
    "PlotFile",
    "Summary",
    "add_factors",
    "aerodynamic_diameter",
    "compare_groups",
    "correlate",
    "dispersion_coefficients",
    "emitted_mass",
    "fit_lognormal",
    "flux_by_ratio",
    "line_source_rate",
    "mass_fraction_below",
    "moist_air_density",
    "orifice_flow",
    "point_source_rate",
    "read_plot_file",
    "sampled_concentration",
    "summarize",
]
