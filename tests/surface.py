"""What programs can rely on, as one fact a line: commands, flags, signatures, attributes and JSON fields.

`python -m tests.surface FILE` records the facts of a new release. A fact with "needs" in it limits the
caller; every other fact is a promise to the caller.
"""

import contextlib
import inspect
import io
import json
import shutil
import sys
import tempfile
from pathlib import Path

import typer
from pydantic import BaseModel

import lci
from lci.cli import app, main

KILN = Path(__file__).parent / "stored" / "kiln-format-1.yaml"
FILES = {
    "coal-mine.yaml": "name: Mine\n"
    "reference: {flow: Coal, id: 7c9e6679-7425-40de-944b-e07fc1f90ae7, amount: 1, unit: kg}\n"
    "inputs: [{flow: Steel, kind: product, amount: 1, unit: g}]\n",
    "groups.csv": "site,a [kg],b [kg]\nx,1,2\nx,2,5\nx,4,6\ny,7,1\ny,9,3\ny,8,9\n",
    "sizes.csv": "diameter [um],cumulative [%]\n2.5,0.06\n5,9\n10,34\n20,66.5\n40,90.4\n",
    "source.csv": "test,filter_mass [g],cyclone_mass [g],sampled_air [m3],duration [min],area [ha],bales\n"
    "1,2,8,100,50,1.5,10\n",
    "samplers.csv": "test,position,concentration [ug/m3],modelled [ug/m3]\n"
    "1,upwind,30,\n1,downwind,410,36000\n",
}
JSON_COMMANDS = [
    "list",
    "calc kiln.yaml",
    "calc kiln.yaml --upstream",
    "calc kiln.yaml --impact gwp100-ar6",
    "contributions kiln.yaml --by tree --flow Dust",
    "explain kiln.yaml Dust",
    "check kiln.yaml",
    "build kiln.yaml --only md",
    "build kiln.yaml coal-mine.yaml --only md",
    "diff kiln.yaml changed/kiln.yaml",
    "sweep kiln.yaml --vary fuel=0.2,0.3",
    "simulate kiln.yaml -n 100 --seed 1",
    "sensitivity kiln.yaml -n 64",
    "factor summarize groups.csv --correlations",
    "factor summarize groups.csv --by site",
    "factor add 1+-0.1 2+-0.2",
    "factor size sizes.csv",
    "factor source source.csv --set ducts=6 --set duct_flow=1m3/s --set pm10_fraction=34%",
    "factor downwind samplers.csv --set duration=1h --set model_flux=0.002g/m2-s",
]


def facts(folder):
    """All facts of the lci that is imported. `folder` is an empty one to work in."""
    with contextlib.chdir(folder):
        _write_inputs()
        found = {
            *_command_facts("lci", typer.main.get_command(app)),
            *_module_facts(lci),
            *_module_facts(lci.factors),
            *_result_facts(),
        }
        for command in JSON_COMMANDS:
            found.update(_json_facts(f"lci {command} --json: $", _printed_json(command)))
    return found


def _write_inputs():
    for name, text in FILES.items():
        Path(name).write_text(text, encoding="utf-8")
    shutil.copy(KILN, "kiln.yaml")
    Path("changed").mkdir()
    changed = KILN.read_text(encoding="utf-8").replace("value: 2.5", "value: 3")
    Path("changed/kiln.yaml").write_text(changed, encoding="utf-8")


def _command_facts(name, command):
    yield f"{name}: exists"
    arguments = [param for param in command.params if param.param_type_name == "argument"]
    for number, argument in enumerate(arguments, 1):
        yield f"{name}: takes argument {number}"
        if argument.nargs == -1:
            yield f"{name}: argument {number} repeats"
        if argument.required:
            yield f"{name}: needs argument {number}"
    for option in (param for param in command.params if param not in arguments):
        for flag in option.opts:
            yield f"{name}: takes {flag} {'alone' if option.is_flag else 'with a value'}"
            if option.multiple:
                yield f"{name}: {flag} repeats"
            if option.default not in (None, False):
                yield f"{name}: {flag} is {getattr(option.default, 'value', option.default)} by default"
        if option.required:
            yield f"{name}: needs {option.opts[0]}"
    for word, subcommand in getattr(command, "commands", {}).items():
        yield from _command_facts(f"{name} {word}", subcommand)


def _module_facts(module):
    for word in module.__all__:
        name, member = f"{module.__name__}.{word}", getattr(module, word)
        yield f"{name}: exists"
        if inspect.isfunction(member):
            yield from signature_facts(name, member)
        elif inspect.isclass(member):
            yield from _class_facts(name, member)


def signature_facts(name, function):
    for position, parameter in enumerate(inspect.signature(function).parameters.values(), 1):
        if parameter.kind is not parameter.KEYWORD_ONLY:
            yield f"{name}: takes {parameter.name} in position {position}"
        if parameter.kind is not parameter.POSITIONAL_ONLY:
            yield f"{name}: takes {parameter.name} by name"
        if parameter.default is parameter.empty:
            yield f"{name}: needs {parameter.name}"
        else:
            yield f"{name}: {parameter.name} is {parameter.default!r} by default"


def _class_facts(name, cls):
    if issubclass(cls, BaseModel):
        for key, field in cls.model_fields.items():
            yield f"{name}: has {key}"
            if field.is_required():
                yield f"{name}: needs {key}"
    elif issubclass(cls, Exception):
        yield from (f"{name}: derives from {base.__name__}" for base in cls.__mro__[1:-2])
    elif issubclass(cls, tuple):
        yield f"{name}: unpacks to {', '.join(cls._fields)}"
    elif name.startswith("lci.factors."):
        yield from (f"{name}: has {key}" for key in inspect.signature(cls).parameters)


def _result_facts():
    """The attributes of results that the manual uses, with the kind of value that each holds."""
    kiln = lci.load("kiln.yaml")
    system = lci.link(kiln, [lci.load("coal-mine.yaml")])
    result = lci.calculate(kiln, {"kiln_heat": 2000})
    runs = lci.simulate(kiln, n=100, seed=1)
    effects = lci.sensitivity(kiln, n=64)
    Path("wrong.yaml").write_text("name: Wrong\nreference: 1\n", encoding="utf-8")
    try:
        lci.load("wrong.yaml")
    except lci.LciError as error:
        problems = error.problems
    results = {
        "load()": (kiln, "handle uuid parameters"),
        "calculate()": (result, "parameters notices inputs outputs reference to_dict"),
        "calculate().inputs[0]": (result.inputs[0], "flow id category kind amount unit avoided"),
        "calculate(system)": (lci.calculate(system), "inputs outputs cut_off notices to_dict"),
        "explain()": (lci.explain(kiln, "Dust"), "to_dict"),
        "check()": (lci.check("kiln.yaml"), "ok to_dict"),
        "diff()": (lci.diff(kiln, kiln), "processes notices errors to_dict"),
        "build()": (lci.build(kiln, only="md"), "files notices"),
        "export()": (lci.export(kiln, "kiln.zip", to="openlca"), "files notices"),
        "import_file()": (lci.import_file("kiln.zip", "again"), "files notices failures"),
        "sweep()": (lci.sweep(kiln, {"fuel": [0.2, 0.3]}), "parameters scenarios notices to_dict __iter__"),
        "simulate()": (runs, "statistics notices to_dict __getitem__"),
        "simulate().statistics()": (runs.statistics("Dust"), "mean sd median low high"),
        "sensitivity()": (effects, "notices to_dict"),
        "sensitivity()[flow][name]": (effects["Coal"]["fuel"], "elasticity low high first_order total_order"),
        "LciError.problems[0]": (problems[0], "message file line cell"),
    }
    for name, (found, attributes) in results.items():
        for attribute in attributes.split():
            if hasattr(found, attribute):
                yield f"lci.{name}: has {attribute}{_kind(getattr(found, attribute))}"


def _kind(value):
    kinds = {bool: "true or false", int | float: "a number", str: "text", list | tuple: "a list"}
    return next((f", {words}" for kind, words in kinds.items() if isinstance(value, kind)), "")


def _printed_json(command):
    printed = io.TextIOWrapper(io.BytesIO())  # sweep writes bytes
    with contextlib.redirect_stdout(printed), contextlib.suppress(SystemExit):
        main([*command.split(), "--json"])
    printed.seek(0)
    return json.load(printed)


def _json_facts(path, value):
    yield path + _kind(value)
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _json_facts(f"{path}.{key}", item)
    elif isinstance(value, list):
        for item in value:
            yield from _json_facts(f"{path}[]", item)


def breaks(released, current):
    """The released promises that no longer hold, and what a released command or function newly needs."""
    subjects = {fact.partition(":")[0] for fact in released}
    lost = {fact for fact in released - current if ": needs " not in fact}
    needed = {
        fact for fact in current - released if ": needs " in fact and fact.partition(":")[0] in subjects
    }
    return sorted(lost | needed)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        lines = sorted(facts(scratch))
    with Path(sys.argv[1]).open("x", encoding="utf-8") as record:
        record.writelines(f"{line}\n" for line in lines)
