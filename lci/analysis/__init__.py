"""Many runs of one process or linked system: sweeps, Monte Carlo, sensitivity, goal seek, differences.

`vary` and `scenario_table` read what a user wants varied into `axes`; `sweeps` crosses those and runs them
into a `sweep_result`, which `curves` thins out for charts. `simulation` takes `draws` from the
`distributions`. `sensitivities` joins `elasticities` and `sobol`, which is made of `reruns`. `solution`
looks among the `roots` for a target. All treat scores as further `flow_rows`. `diff` compares two versions,
and `effects` their amounts. `contributions` gives a linked result in the parts that `splits` works out.
"""

from lci.analysis.sensitivities import Sensitivity, sensitivity
from lci.analysis.simulation import Simulation, simulate
from lci.analysis.solution import Solution, solve
from lci.analysis.sweep_result import SweepResult
from lci.analysis.sweeps import sweep

__all__ = [
    "Sensitivity",
    "Simulation",
    "Solution",
    "SweepResult",
    "sensitivity",
    "simulate",
    "solve",
    "sweep",
]
