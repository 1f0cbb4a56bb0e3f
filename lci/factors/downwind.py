"""Emission factors from samplers upwind and downwind of the field."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from statistics import fmean
from typing import Literal

from lci.errors import DataError, UsageError
from lci.factors import field_tests
from lci.factors.field_tests import Record, Results, by_size, per_harvest, sampled_air
from lci.factors.gaussian import (
    FITTED_DISTANCES,
    dispersion_coefficients,
    line_source_rate,
    point_source_rate,
)
from lci.factors.plot_file import PlotFile, read_plot_file
from lci.factors.readings import Reading, Readings, located
from lci.factors.sampling import flux_by_ratio, sampled_concentration
from lci.notices import Notice, Weight
from lci.numerals import rounded
from lci.phrases import quoted
from lci.tables import Table

Model = Literal["ratio", "point", "line"]
Numbers = dict[str, float | None]

_SHARED = (*field_tests.NAMES, "sampler", "position", "concentration", "background")
_PLUME = ("wind_speed", "distance", "stability", "sigma_z", "source_height", "sampler_height")
_NAMES = {
    "ratio": ("modelled", "model_flux", "plot_file", "x", "y"),
    "point": (*_PLUME, "sigma_y", "crosswind"),
    "line": (*_PLUME, "length"),
}
_PLUME_EDGE = 2.15  # standard deviations, where the concentration is a tenth of that on the axis
_CALM = 1  # m/s
_DISAGREEMENT = 10


def downwind_factors(
    table: Table, settings: Mapping[str, str], *, model: Model = "ratio", plot_file: Path | None = None
) -> Results:
    """The factors of each test: the mean over its downwind samplers, each of which is one row."""
    readings = Readings(table, (*_SHARED, *_NAMES[model]), settings)
    if plot_file and (model != "ratio" or "modelled" in readings or "plot_file" in readings):
        raise UsageError("--plot-file stands in for modelled, plot_file and --model. Give only one of them.")
    inversion = _Inversion(model, plot_file)
    groups: dict[str, list[Reading]] = {}
    first_spelling: dict[str, str] = {}
    for row in readings.rows():
        name = row.label("test", "1")
        groups.setdefault(first_spelling.setdefault(name.casefold(), name), []).append(row)
    tests: list[Record] = []
    samplers: list[Record] = []
    for name, rows in groups.items():
        results = []
        for row, concentration in _net_concentrations(name, rows):
            with located(table.file, line=row.line):
                modelled, result = inversion.run(row, concentration["net [ug/m3]"])
            results.append(result)
            label = row.label("sampler", f"row {row.line}")
            samplers.append({"test": name, "sampler": label, **concentration, **modelled})
        tests.append({"test": name, **_means(results, rows[0])})
        strengths = [next(iter(result.values())) or 0 for result in results]
        if max(strengths) > _DISAGREEMENT * min(strengths):
            message = f"the samplers of test {quoted(name)} differ more than tenfold. Check them."
            inversion.notices.append(rows[0].doubt(message))
    if plot_file and len(groups) > 1:
        message = (
            f"{plot_file} serves all {len(groups)} tests. If their weather differed, add a column plot_file."
        )
        inversion.notices.append(Notice(message, Weight.AMOUNT))
    return Results(tests, [*readings.notices(), *inversion.notices], samplers, tuple(inversion.plots))


def _means(results: list[Numbers], first: Reading) -> Numbers:
    means: Numbers = {}
    for header in results[0]:
        values = [value for result in results if (value := result[header]) is not None]
        if 0 < len(values) < len(results):
            message = f"only some downwind samplers of this test give {header}. Fill in the empty cells."
            raise DataError([first.problem(message)])
        means[header] = fmean(values) if values else None
    return means


def _is_upwind(row: Reading) -> bool:
    position = row.label("position", "downwind").casefold()
    if position not in ("upwind", "downwind"):
        raise DataError([row.problem(f"position is {quoted(position)}. Write upwind or downwind.")])
    return position == "upwind"


def _concentration(row: Reading) -> float:
    with located(row.readings.table.file, line=row.line):
        if row.has("concentration"):
            return row["concentration"]
        return sampled_concentration(filter_mass=row["filter_mass"], sampled_air=sampled_air(row))


def _net_concentrations(test: str, rows: list[Reading]) -> list[tuple[Reading, dict[str, float]]]:
    """Each downwind sampler of a test, with its concentration less the mean of the upwind ones."""
    upwind = [_concentration(row) for row in rows if _is_upwind(row)]
    if len(upwind) == len(rows):
        raise DataError([rows[0].problem(f"test {quoted(test)} has no downwind sampler.")])
    concentrations = []
    for row in (row for row in rows if not _is_upwind(row)):
        if bool(upwind) == row.has("background"):
            fault = "both upwind samplers and a" if upwind else "no upwind sampler and no"
            advice = (
                "Give one: rows whose position is upwind, or a background (0 if it is subtracted already)."
            )
            raise DataError([row.problem(f"test {quoted(test)} has {fault} background. {advice}")])
        measured, background = _concentration(row), fmean(upwind) if upwind else row["background"]
        if measured < background:
            message = (
                f"the net concentration is negative: {rounded(measured)} µg/m3 is below the background of "
                f"{rounded(background)}. Check the weighings and the wind, or leave the sampler out."
            )
            raise DataError([row.problem(message)])
        steps = {"concentration [ug/m3]": measured, "background [ug/m3]": background}
        concentrations.append((row, steps | {"net [ug/m3]": measured - background}))
    return concentrations


class _Inversion:
    """From one sampler's net concentration to the source's strength and factors."""

    def __init__(self, model: Model, plot_file: Path | None) -> None:
        self.model = model
        self.plot_file = plot_file
        self.plots: dict[Path, PlotFile] = {}
        self.notices: list[Notice] = []
        self.said: set[str] = set()

    def run(self, row: Reading, net: float) -> tuple[Numbers, Numbers]:
        """The steps to show for the sampler, and its results, which start with the source's strength."""
        return self.by_ratio(row, net) if self.model == "ratio" else self.by_plume(row, net)

    def notify_once(self, row: Reading, message: str) -> None:
        if message not in self.said:
            self.said.add(message)
            self.notices.append(row.doubt(message))

    def by_ratio(self, row: Reading, net: float) -> tuple[Numbers, Numbers]:
        modelled = self.modelled(row)
        flux = flux_by_ratio(concentration=net, modelled=modelled, model_flux=row["model_flux"])
        per_hectare = flux * row["duration"] * 10  # from g/m2
        strength: Numbers = {"flux [g/m2-s]": flux}
        factors = by_size(row, "kg/ha", per_hectare)
        if "bales" in row.readings:
            bales = row.optional("bales")
            factors |= by_size(row, "kg/bale", per_hectare * row["area"] / bales if bales else None)
        return {"modelled [ug/m3]": modelled, **strength}, strength | factors

    def modelled(self, row: Reading) -> float:
        if self.plot_file:
            path = self.plot_file
        elif row.has("plot_file") and not row.has("modelled"):
            path = Path(row.readings.table.file).parent / row.text("plot_file").replace("\\", "/")
            if not path.is_file():
                raise DataError(f"there is no plot file {quoted(path)}. Name it from the table's folder.")
        elif "modelled" in row.readings:
            return row["modelled"]
        else:
            raise DataError(
                "the modelled concentration is missing. Add a column 'modelled [ug/m3]', "
                "or use --plot-file, --model point or --model line."
            )
        if path not in self.plots:
            self.plots[path] = read_plot_file(path)
            message = (
                f"{path} holds {quoted(self.plots[path].contents)}, taken as µg/m3. "
                "They must be means over the time of the test."
            )
            self.notices.append(Notice(message, Weight.ADVICE))
        return self.plots[path].concentration_at(row["x"], row["y"])

    def by_plume(self, row: Reading, net: float) -> tuple[Numbers, Numbers]:
        sigma_y, sigma_z = self.coefficients(row)
        plume = {name: row[name] for name in ("wind_speed", "source_height", "sampler_height")}
        offset = abs(plume["sampler_height"] - plume["source_height"]) / sigma_z
        if sigma_y is None:
            per_metre = line_source_rate(concentration=net, sigma_z=sigma_z, **plume)
            steps: Numbers = {"sigma_z [m]": sigma_z}
            strength: Numbers = {"rate [g/m-s]": per_metre}
            rate = per_metre * row["length"] if self.has_harvest(row) else 0.0
        else:
            crosswind = row["crosswind"] if "crosswind" in row.readings else 0.0
            rate = point_source_rate(
                concentration=net, sigma_y=sigma_y, sigma_z=sigma_z, crosswind=crosswind, **plume
            )
            offset = max(offset, abs(crosswind) / sigma_y)
            steps, strength = {"sigma_y [m]": sigma_y, "sigma_z [m]": sigma_z}, {"rate [g/s]": rate}
        if offset > _PLUME_EDGE:
            message = "the sampler is at the plume's edge, where a small error changes the rate greatly."
            self.notices.append(row.doubt(message))
        if plume["wind_speed"] < _CALM:
            self.notify_once(row, "the wind is below 1 m/s, where a Gaussian plume is unreliable.")
        factors = per_harvest(row, rate * row["duration"] / 1000) if self.has_harvest(row) else {}
        return steps | strength, strength | factors

    def has_harvest(self, row: Reading) -> bool:
        return "area" in row.readings or "bales" in row.readings

    def coefficients(self, row: Reading) -> tuple[float | None, float]:
        """σy, which a line source does without, and σz."""
        if row.has("sigma_y") or row.has("sigma_z"):
            return row["sigma_y"] if self.model == "point" else None, row["sigma_z"]
        if not FITTED_DISTANCES[0] <= row["distance"] <= FITTED_DISTANCES[1]:
            self.notify_once(row, "Briggs's coefficients are for 100 m to 10 km, and were extrapolated.")
        sigma_y, sigma_z = dispersion_coefficients(row["distance"], row.text("stability"))
        return sigma_y if self.model == "point" else None, sigma_z
