"""Compile the tables in lci/substances/data from the full lists: python tools/compile_substances.py FOLDER

The README beside the tables names the lists. names.csv, pairings.csv and categories.csv are edited directly.
"""

import csv
import gzip
import re
import sys
from collections import Counter, defaultdict
from pathlib import Path

from lci.flow_labels import split_folder
from lci.substances import WrittenFlow, identify
from lci.substances.data_files import data_rows
from lci.substances.spellings import name_key
from lci.substances.table import MEDIA

DATA = Path(__file__).parents[1] / "lci" / "substances" / "data"
LISTS = {"ef31": "ilcd", "ecoinvent39": "ecoinvent", "simapro94": "simapro"}
NMVOC = "Non-methane volatile organic compounds"
CARBON = ("Carbon dioxide", "Carbon monoxide", "Methane")

# What follows is model-labelled. First, how each list words the origin of carbon.
ORIGINS = {
    "fossil": {"ilcd": "{} (fossil)", "ecoinvent": "{}, fossil", "simapro": "{}, fossil"},
    "biogenic": {"ilcd": "{} (biogenic)", "ecoinvent": "{}, non-fossil", "simapro": "{}, biogenic"},
    "land use change": {
        "ilcd": "{} (land use change)",
        "ecoinvent": "{}, from soil or biomass stock",
        "simapro": "{}, land transformation",
    },
}
# A list's names for an emitted substance, where the pairing by name and CAS has none or a wrong one.
CHOSEN = {
    (NMVOC, "ilcd"): ["non-methane volatile organic compounds"],
    (NMVOC, "ecoinvent"): ["NMVOC, non-methane volatile organic compounds"],
    (NMVOC, "simapro"): ["NMVOC, non-methane volatile organic compounds"],
    ("Nitrogen", "ilcd"): ["dinitrogen", "nitrogen, total (excluding N2)"],
    ("Water", "ilcd"): ["water vapour", "Water"],
}
# Formulas as chemists write them. Others are taken only of elements, and of small unique compounds.
FORMULAS = """
    CO2 Carbon dioxide; CO Carbon monoxide; CH4 Methane; N2O Nitrous oxide; NO Nitric oxide;
    NO2 Nitrogen dioxide; NOx Nitrogen oxides; SO2 Sulfur dioxide; SO3 Sulfur trioxide; SOx Sulfur oxides;
    NH3 Ammonia; NH4|NH4+ Ammonium; NO3|NO3- Nitrate; NO2- Nitrite; PO4|PO43- Orthophosphate;
    SO4|SO42- Sulfate; P2O5 Phosphorus pentoxide; HCl Hydrochloric acid; HF Hydrofluoric acid;
    H2S Hydrogen sulfide; H2SO4 Sulfuric acid; HNO3 Nitric acid; H3PO4 Phosphoric acid;
    HCN Hydrogen cyanide; HBr Hydrogen bromide; SF6 Sulfur hexafluoride; COS Carbonyl sulfide;
    NF3 Nitrogen trifluoride; H2O Water; H2 Hydrogen; O2 Oxygen; O3 Ozone; N2|N Nitrogen; Cl2 Chlorine;
    Cl- Chloride; F- Fluoride; S Sulfur; C Carbon; He Helium; SiO2 Silica; HCHO Formaldehyde;
    CH3OH Methanol; C2H5OH Ethanol; PM Particulate matter; C3H8 Propane; C6H6 Benzene
"""
COUNTED_AS = {  # what their mass is of, by convention
    "Nitrogen oxides": "NO2",
    "Sulfur oxides": "SO2",
    "Biological Oxygen Demand": "O2",
    "Chemical Oxygen Demand": "O2",
    "Total Organic Carbon": "C",
    "Dissolved Organic Carbon": "C",
}
INORGANIC = r"Carbon( .*(oxide|sulfide))?|Carbonyl sulfide|.*([Cc]yanide|[Cc]arbonate)|Graphite|Limestone"
ORGANIC = r"(?i).*((?<!in)organic|hydrocarbons|aldehydes|aromatic|phenols|dioxins|furans|alcohols).*"
# AR5's potentials over 100 and 20 years, where EPA's pairing gives a gas another row's or none. They are from
# LCIAformatter's IPCC_GWP_values.csv. Where that has two rows for a gas, 40 CFR 98, Table A-1, decides.
AR5 = {
    "Fluoro(methoxy)methane": (13, 46),
    "Fluoro(fluoromethoxy)methane": (130, 479),
    "Difluoro(fluoromethoxy)methane": (617, 2260),
    "Trifluoro(fluoromethoxy)methane": (751, 2730),
    "HG'-01": (222, 815),
    "HG-02": (2730, 7900),
    "HG-03": (2850, 8270),
    "HG-30": (2820, 8010),  # HFE-43-10pccc124, by the flowable's formula
    "1-Butanol, 2,2,3,3,4,4,4-heptafluoro-": (34, 124),
    "HFE 7100": (421, 1530),
    "Propane, 2-(difluoromethoxymethyl)-1,1,1,2,3,3,3-heptafluoro-": (407, 1480),  # i-HFE-7100
    "Propane, 2-(ethoxydifluoromethyl)-1,1,1,2,3,3,3-heptafluoro-": (44, 163),  # i-HFE-7200
    # Headings of AR5's table, which EPA gives a potential of 0.
    **dict.fromkeys(["Chlorofluorocarbons", "Hydrochlorofluorocarbons", "Hydrofluorocarbons"], ("", "")),
}
FINE_CATEGORIES = ("e1", "e3", "e4", "e20")  # of EF, kept only for the substances that most inventories have
TRACI = ("global_warming_air", "acidification_air", "particulates_air", "eutrophication_air",
         "eutrophication_water", "ozone_depletion_air", "smog_air")  # fmt: skip


def read(name):
    path = Path(sys.argv[1]) / name
    with (gzip.open if name.endswith(".gz") else open)(path, "rt", encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def write(name, comment, header, rows):
    with (DATA / name).open("w", encoding="utf-8", newline="") as file:
        file.write(f"# {comment} Made by tools/compile_substances.py; README.md has the terms.\n")
        if name.endswith(".tsv"):
            file.writelines("\t".join(row) + "\n" for row in [header, *rows])
        else:
            csv.writer(file, lineterminator="\n").writerows([header, *rows])


class Lists:
    def __init__(self):
        self.flowables = {row["flowable"]: row for row in read("fedefl-flowables.csv.gz")}
        self.epa = [row for row in read("to-fedefl.csv.gz") if row["fedefl_context"].startswith("emission")]
        self.paired = [row for row in read("substances.csv.gz") if row["name"] != "HFE-347mcc3"]
        self.gwp = read("gwp.csv")
        for row in self.gwp:
            row["ar5_gwp100"], row["ar5_gwp20"] = AR5.get(
                row["flowable"], (row["ar5_gwp100"], row["ar5_gwp20"])
            )
        # EPA took TRACI's TSP, total suspended particulates, for trisodium phosphate.
        self.traci = [row for row in read("traci21.csv.gz") if row["traci_names"] != "TSP"]
        self.common = {row["flowable"] for row in read("to-fedefl.csv.gz") if row["list"] != "netl"}
        self.common |= {name for name in self.flowables if re.fullmatch(r"[A-Z][a-z]+\([IV]+\)", name)}
        self.common |= {name for name, row in self.flowables.items() if row["class"] in ("Water", "Energy")}
        self.common |= {row["substance"] for row in data_rows("names.csv")} | set(written_formulas())
        self.common |= {row["flowable"] for row in self.traci if not row["smog_air"]} - gases(self.gwp)
        chosen = self.common | gases(self.gwp) | gases(self.traci)
        self.substances = {name: name for name in chosen & set(self.flowables)}  # with each one's flowable
        self.substances |= {f"{gas}, {origin}": gas for gas in CARBON for origin in ORIGINS}
        self.substances[NMVOC] = "Volatile organic compounds"


def gases(rows):
    return {row["flowable"] for row in rows}


def written_formulas():
    pairs = (entry.strip().split(" ", 1) for entry in FORMULAS.split(";"))
    return {name: formulas.split("|") for formulas, name in pairs}


def other_names(lists):
    """Each substance's synonyms, EPA's aliases and EPA's proxies. A name of two flowables is left out."""
    meant = {kind: defaultdict(set) for kind in ("proxies", "synonyms", "aliases", "unusable")}
    spelt = {}

    def add(kind, name, flowable):
        spelt.setdefault(name_key(name), name.strip())
        meant[kind][name_key(name)].add(flowable)

    for row in lists.paired:
        if row["basis"] in ("name+cas", "epa+cas", "name", "model-labelled") or row["default"] == "1":
            weak = row["basis"] == "epa" or name_key(row["name"]).endswith("ion")
            if row["basis"] != "renamed":
                add("aliases" if weak else "synonyms", row["name"], row["flowable"])
    for name, row in lists.flowables.items():
        for synonym in row["synonyms"].split("; "):
            if len(synonym) > 4 and len(synonym) < 60:
                add("synonyms", synonym, name)
    for row in lists.epa:
        name = split_folder(row["name"])[0] if row["list"] == "netl-gabi" else row["name"]
        if float(row["factor"] or 0) != 1 or re.search(r"regionalized|, [A-Z]{2,3}$|kg [A-Z]", name):
            add("unusable", name, row["flowable"])
        else:
            add("aliases" if row["match"] == "=" else "proxies", name, row["flowable"])
    for row in read("fedefl-aliases.csv.gz"):
        if row["flowable"] in lists.common | gases(lists.gwp) or "traci" not in row["lists"]:
            add("aliases", row["name"], row["flowable"])
    taken = {name_key(name) for name in [*lists.flowables, *lists.substances]}
    taken |= {name_key(name) for row in data_rows("names.csv") for name in row["names"].split("|")}
    taken |= {name_key(formula) for formulas in written_formulas().values() for formula in formulas}
    found = defaultdict(lambda: defaultdict(list))
    for key, name in sorted(spelt.items()):
        targets = set().union(*(by_key[key] for by_key in meant.values()))
        # The resolver's own rules read the origin of carbon, and need no entry for 'Lead, unspecified'.
        by_rule = targets & set(CARBON) or re.sub(r"unspecified$", "", key) in taken
        if len(targets) == 1 and len(key) > 2 and not by_rule and "|" not in name:
            kind = next(kind for kind in meant if meant[kind][key])
            found[targets.pop()][kind].append(name)
    return found


def substance_rows(lists):
    names, written = other_names(lists), written_formulas()
    uses = Counter(row["formula"] for row in lists.flowables.values())
    reserved = {formula for formulas in written.values() for formula in formulas}
    for name, flowable in sorted(lists.substances.items(), key=lambda pair: pair[0].lower()):
        row = lists.flowables[flowable]
        formula = COUNTED_AS.get(flowable, row["formula"])
        formula = formula if re.fullmatch(r"([A-WYZ][a-z]?\d*)+", formula) else ""
        element = re.fullmatch(r"[A-Z][a-z]?", formula) and name.isalpha() and not name.endswith("ide")
        small = (
            re.match(r"C2?[A-Z]", formula)
            and uses[formula] == 1
            and not re.match(r"C2H.*[FOBN]|C2H.*Cl", formula)
        )
        formulas = list(written.get(name, ()))
        if name == flowable and (element or small) and formula not in reserved:
            formulas.append(formula)
        group = ""
        if row["class"] not in ("Water", "Other") and (formula or re.fullmatch(ORGANIC, flowable)):
            carbon = not formula or re.search(r"C(?![a-z])", formula)
            group = "organic" if carbon and not re.fullmatch(INORGANIC, flowable) else "inorganic"
        yield [
            name,
            "" if name == flowable else flowable,
            row["class"],
            row["unit"],
            "".join(letter for letter, medium in MEDIA.items() if medium in row["primary_contexts"]),
            row["cas"],
            formula,
            group,
            "|".join(formulas),
            *("|".join(names[name][kind]) for kind in ("synonyms", "aliases", "proxies")),
        ]


def flows_by_name():
    """For each list and name: the unit, and the id in each category of categories.csv."""
    keys = {row["category"]: row["key"] for row in data_rows("categories.csv")}
    found = defaultdict(lambda: defaultdict(dict))
    used = {row["ef31_uuid"] for row in read("ecoinvent39-to-ef31.csv.gz")}
    for row in sorted(read("ef31-flows.csv.gz"), key=lambda row: (row["uuid"] in used, row["uuid"])):
        if f"e{row['category']}" in keys.values():
            found["ilcd", row["name"].lower()][row["name"], row["unit"]][f"e{row['category']}"] = row["uuid"]
    for row in read("ecoinvent39-flows.csv.gz"):
        if key := keys.get(f"{row['compartment']}/{row['subcompartment']}".removesuffix("/unspecified")):
            found["ecoinvent", row["name"].lower()][row["name"], row["unit"]][key] = row["uuid"]
    blocks = {"Airborne emissions": "s1", "Waterborne emissions": "s2", "Emissions to soil": "s3"}
    for row in read("simapro94-substances.csv.gz"):
        if key := (blocks | {"Raw materials": "s4"}).get(row["block"]):
            found["simapro", row["name"].lower()][row["name"], row["unit"]][key] = ""
    return found


def list_names(lists):
    """For each substance and list: its names there, with their direction and whether they are proxies."""
    found = defaultdict(list)
    for row in sorted(lists.paired, key=lambda row: row["basis"] == "renamed"):
        if row["default"] == "1":
            entry = (row["name"], row["direction"], row["basis"] in ("renamed", "epa"))
            found[row["flowable"], LISTS[row["list"]]].append(entry)
    for (name, target), names in CHOSEN.items():
        found[name, target] = [(listed, "emission", False) for listed in names]
    for target in LISTS.values():
        for gas in CARBON:
            for origin, wording in ORIGINS.items():
                found[f"{gas}, {origin}", target] = [(wording[target].format(gas), "emission", False)]
        uptake = "carbon dioxide (biogenic)" if target == "ilcd" else "Carbon dioxide, in air"
        found["Carbon dioxide, biogenic", target].append((uptake, "resource", False))
        found["Carbon dioxide", target].insert(0, (uptake, "resource", False))
        for water in ("Water, fresh", "Water, saline", "Water, brackish"):
            found[water, target] = [(name, way, True) for name, way, _ in found["Water", target]]
        for ion in lists.substances:
            if metal := re.fullmatch(r"(\w+)\([IV]+\)", ion):
                found[ion, target] += [(name, way, True) for name, way, _ in found[metal[1], target]]
    return found


def identity_rows(lists):
    flows, names = flows_by_name(), list_names(lists)
    contexts = {row["key"]: row["context"] for row in data_rows("categories.csv")} | {"s4": "resource"}
    frequent = {name for name, n in Counter(row["flowable"] for row in lists.epa).items() if n >= 12}
    for name, flowable in sorted(lists.substances.items(), key=lambda pair: pair[0].lower()):
        for target in LISTS.values():
            seen = set()
            for listed, direction, proxy in names[name, target]:
                for (spelt, unit), ids in flows[target, listed.lower()].items():
                    kept = {k for k in ids if contexts[k].startswith(direction)} - seen
                    if listed == "dinitrogen":
                        kept = {key for key in kept if "air" in contexts[key]}
                    if target == "ilcd" and flowable not in frequent:
                        kept -= set(FINE_CATEGORIES)
                    if target == "ilcd" and flowable not in lists.common:
                        kept &= {"e2"}
                    seen |= kept
                    if kept:
                        places = " ".join(f"{key}={ids[key]}".rstrip("=") for key in sorted(kept))
                        yield [name, target, spelt, unit, "proxy" if proxy else "", places]


def namesake_rows():
    """The flows of ecoinvent and SimaPro whose own name the resolver would lead to another flow."""
    categories = {row["key"]: row["category"] for row in data_rows("categories.csv")} | {"s4": "resource"}
    for (target, _), flows in sorted(flows_by_name().items()):
        for (name, unit), ids in flows.items() if target != "ilcd" else ():
            bare = name.removesuffix("/m3")  # SimaPro has some kinds of water by volume and by mass
            bare = bare if identify(WrittenFlow(bare)).kind else name
            matches = [identify(WrittenFlow(bare, categories[key])) for key in ids]
            others = {listed.name for match in matches if (listed := match.listed(target))} - {name}
            # SimaPro's plain Carbon dioxide is of unknown origin, while lci's is fossil.
            if others and not (target == "simapro" and name in CARBON):
                places = " ".join(f"{key}={ids[key]}".rstrip("=") for key in sorted(ids))
                yield [
                    bare.lower(),
                    target,
                    name,
                    unit.replace("year", "a").replace("m2a", "m2*a"),
                    "",
                    places,
                ]


def context_rows():
    keys = {row["category"]: row["key"] for row in data_rows("categories.csv")}
    resources = {"air": "e25 e23", "ground": "e28 e30", "water": "e33", "biotic": ""}
    long_term = {"emission/air": ["e3", "i5", "s1.5"], "emission/water": ["e20", "i10", "s2.5"]}
    classes = defaultdict(list)
    for row in read("fedefl-contexts.csv"):
        classes[row["context"]].append(row["class"])
    for row in read("contexts-model-labelled.csv"):
        context = row["context"]
        ecoinvent = f"{row['ecoinvent_compartment']}/{row['ecoinvent_subcompartment']}"
        yield [
            context,
            " ".join(classes[context]),
            f"e{row['ef31_category']}" if row["ef31_category"] else resources[context.split("/")[1]],
            keys[ecoinvent.removesuffix("/unspecified")],
            keys[f"{row['simapro_section']}/{row['simapro_subcompartment']}".rstrip("/")],
            *long_term.get(context, ["", "", ""]),
        ]


def main():
    lists = Lists()
    columns = "name flowable class unit media cas formula group formulas synonyms aliases proxies"
    write("substances.csv", "The substances and their names.", columns.split(), substance_rows(lists))
    columns = "substance list name unit proxy places"
    write("identities.tsv", "Their flows in the other lists.", columns.split(), identity_rows(lists))
    header = ["context", "classes", *LISTS.values(), *(f"{name}_long_term" for name in LISTS.values())]
    write("contexts.csv", "The Federal contexts, with the nearest categories.", header, context_rows())
    header = [key for key in lists.gwp[0] if key not in ("cas", "note")]
    rows = ([row[key] for key in header] for row in lists.gwp)
    write("warming.csv", "IPCC's warming potentials, in kg CO2e per kg.", header, rows)
    rows = ([row[key] for key in ("flowable", *TRACI)] for row in lists.traci)
    comment = "TRACI 2.1 per kg. Subject to the Mozilla Public License 2.0: https://mozilla.org/MPL/2.0/."
    write("traci.csv", comment, ["flowable", *TRACI], rows)
    header = ["key", "list", "name", "unit", "proxy", "places"]
    write("namesakes.tsv", "Flows that keep their own name in an export.", header, namesake_rows())


if __name__ == "__main__":
    main()
