"""The ids in each format's export of one study, read from the files alone.

tests/stored/exported-ids.json is what the second release gave. To pin further ids, add another file.
"""

import csv
import io
import json
import re
from xml.etree import ElementTree

import lci
from tests.exchange.independent import members

FORMATS = ("openlca", "gabi", "ilcd", "simapro", "brightway")
UNITS = ("kg", "L", "MJ", "kWh", "pcs", "m2", "m", "h", "t*km", "m2*a", "kBq", "USD", "bale")
PLANT = """
name: Plant
version: "2"
check_units: false
reference: {flow: Fuel oil, amount: 1, unit: L}
metadata: {location: US, dqi: [1, 2]}
sources: {Report: {title: A report, year: "2020"}}
control: {generator: {name: A. Analyst}}
parameters:
  leak: {value: 2, unit: g, shared: true}
  burner: {value: old, choices: {old: 1, new: 2}}
scenarios:
  tight: {leak: 1}
allocation: {method: factors, factors: {Fuel oil: 0.75, Tar: 0.25}}
inputs:
  - {flow: Crude, kind: product, amount: 1, unit: m3}
  - {flow: Electricity, kind: product, amount: 1, unit: kWh}
  - {flow: "Diesel [Refinery products]", kind: product, amount: 1, unit: kg}
  - {flow: Twofold, kind: product, amount: 1, unit: kg}
  - {flow: Twofold, kind: product, amount: 1, unit: pcs}
INPUTS
outputs:
  - {flow: Tar, kind: product, amount: 1, unit: kg}
  - {flow: "Methane [air]", formula: leak * burner, unit: g}
OUTPUTS
"""
WELL = "name: Well\nreference: {flow: Crude, amount: 1, unit: m3}"


def exported_ids(folder, to):
    """Lines of `what name id`, for the linked plant and for its variants."""
    rows = {
        kind: "\n".join(
            f'  - {{flow: "Some {kind} {number}", kind: {kind}, amount: 1, unit: "{unit}"}}'
            for number, unit in enumerate(UNITS)
        )
        for kind in ("product", "waste", "elementary")
    }
    text = PLANT.replace("INPUTS", rows["product"]).replace(
        "OUTPUTS", f"{rows['waste']}\n{rows['elementary']}"
    )
    (folder / "plant.yaml").write_text(text)
    (folder / "well.yaml").write_text(WELL)
    system = lci.link(lci.load(folder / "plant.yaml"), [lci.load(folder / "well.yaml")])
    file, lines = folder / f"{to}.{'csv' if to == 'simapro' else 'zip'}", set()
    for subject, each in ((system, None), (system.process, "burner"), (system.process, "scenario")):
        lci.export(subject, file, to=to, each=each)
        lines |= set({"simapro": _simapro, "brightway": _brightway}.get(to, _data_sets)(file))
    return sorted(lines)


def _data_sets(file):
    for name, data in members(file).items():
        if name.endswith(".xml"):
            root = ElementTree.fromstring(data)
            title = (
                root.findtext(".//{*}baseName")
                or root.findtext(".//{*}name")
                or root.findtext(".//{*}shortName")
            )
            yield f"{name.split('/')[-2]} {title} {root.findtext('.//{*}UUID')}"
            numbers = [exchange.get("dataSetInternalID") for exchange in root.iterfind(".//{*}exchange")]
        elif "/" in name:
            root = json.loads(data)
            yield f"{name.split('/')[0]} {(title := root['name'])} {root['@id']}"
            numbers = [exchange["internalId"] for exchange in root.get("exchanges", ())]
        else:
            continue
        if numbers and title == "Plant":
            yield f"exchanges {title} {' '.join(map(str, numbers))}"


def _simapro(file):
    text = file.read_text(encoding="cp1252")
    for block in text.split("\nProcess\n")[1:]:
        name, identifier = (re.search(f"Process {key}\n(.*)", block)[1] for key in ("name", "identifier"))
        yield f"process {name} {identifier}"


def _brightway(file):
    for name, data in members(file).items():
        rows = csv.reader(io.StringIO(data.decode())) if name.endswith(".csv") else ()
        for key, text, *_ in (row for row in rows if len(row) > 1):
            if key == "Activity":
                activity = text
            elif key == "code":
                yield f"{name} {activity} {text}"
