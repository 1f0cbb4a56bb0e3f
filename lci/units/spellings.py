"""Spellings beyond definitions.txt: those with spaces or signs, and those that are refused."""

from fractions import Fraction

from lci.units.bases import Carrier

# Spelling -> name in definitions.txt. Most are openLCA's.
PHRASES = {
    "%": "percent",
    **dict.fromkeys(["wt%", "wt %", "% wt", "% w/w", "vol%", "vol %", "% vol", "% v/v"], "percent"),
    **dict.fromkeys(["mol%", "% mol"], "percent"),
    "‰": "per_mille",
    "$": "USD",
    "€": "EUR",
    "£": "GBP",
    "°C": "degC",
    "°F": "degF",
    "°R": "degR",
    "ºC": "degC",
    "ºF": "degF",
    "℃": "degC",
    "℉": "degF",
    "deg C": "degC",
    "deg F": "degF",
    "Δ°C": "delta_degC",
    "Δ°F": "delta_degF",
    "Item(s)": "piece",
    "item(s)": "piece",
    "pcs.": "piece",
    "pig place": "piece",
    "Dozen(s)": "dozen",
    "guest night": "guest_night",
    "p*km": "pkm",
    "p*mi": "pmi",
    **{f"p{sign}{length}": f"p{length}" for sign in "-. " for length in ("km", "mi")},
    "acre (US)": "acre",
    "kg SWU": "kg",
    "lb av": "lb",
    "oz av": "oz",
    "oz t": "troy_ounce",
    "dr (Av)": "dram",
    "metric ton": "t",
    "metric tons": "t",
    "metric tonne": "t",
    "short ton": "short_ton",
    "short tons": "short_ton",
    "sh tn": "short_ton",
    "tn.sh": "short_ton",
    "long ton": "long_ton",
    "long tons": "long_ton",
    "long tn": "long_ton",
    "tn.lg": "long_ton",
    "cu ft": "cuft",
    "bl (Imp)": "bbl",  # openLCA gives it the volume of the oil barrel
    "bl (US beer)": "beer_barrel",
    "bl (US dry)": "US_dry_barrel",
    "bl (US fl)": "US_liquid_barrel",
    "bsh (Imp)": "imperial_bushel",
    "bsh (US)": "US_bushel",
    "dr (Fl)": "fluid_dram",
    "fl oz (Imp)": "imperial_fluid_ounce",
    "US fl oz": "US_fluid_ounce",
    "gal (Imp)": "imperial_gallon",
    "gal (US dry)": "US_dry_gallon",
    "gal (US fl)": "gal",
    "gal (US liq)": "gal",
    "Imp.min.": "imperial_minim",
    "pt (Imp)": "imperial_pint",
    "pt (US dry)": "US_dry_pint",
    "pt (US fl)": "US_pint",
    "qt (US dry)": "US_dry_quart",
    "qt (US liq)": "US_quart",
    "mm H2O": "mmH2O",
    "in H2O": "inH2O",
    "mm Hg": "mmHg",
    "in Hg": "inHg",
}

# Further spellings -> name in definitions.txt. A process may define these itself, and its definition wins.
YIELDING = {
    **dict.fromkeys(["MMSCF", "mmscf", "mmcf", "MMScf"], "MMcf"),
    **dict.fromkeys(["MSCF", "mscf"], "Mcf"),
    **dict.fromkeys(["Ccf", "CCF", "ccf"], "hundred_scf"),
    **dict.fromkeys(["Bcf", "BCF", "bcf", "Bscf"], "billion_scf"),
    **dict.fromkeys(["Tcf", "TCF", "tcf"], "trillion_scf"),
    **dict.fromkeys(["scm", "dscm"], "Sm3"),
    **dict.fromkeys(["ppmv", "ppmvd", "ppmw"], "ppm"),
    **dict.fromkeys(["ppbv", "ppbw"], "ppb"),
    **dict.fromkeys(["nanometre", "nanometer"], "nm"),
    **dict.fromkeys(["Lb", "LB", "Lbs", "LBS"], "lb"),
    **dict.fromkeys(["gals", "Gal", "GAL"], "gal"),
    **dict.fromkeys(["KWH", "Kwh", "kWH", "kWhr"], "kWh"),
    **dict.fromkeys(["Btus", "BTUs"], "Btu"),
    **dict.fromkeys(["KW", "kWe", "kWth"], "kW"),
    **dict.fromkeys(["MWe", "MWth"], "MW"),
    **dict.fromkeys(["MGD", "mgd"], "MMgal_per_day"),
    **dict.fromkeys(["knot", "knots"], "nmi_per_hour"),
    **dict.fromkeys(["trip", "trips", "pass", "passes"], "piece"),
    "MMbbl": "million_bbl",
    "lbmol": "pound_mole",
    "scfm": "cfm",
    "Km": "km",
    "Ha": "ha",
    "Hr": "h",
    "Yr": "yr",
    "mins": "min",
}

# What the shares that say so are a share by.
SHARES: dict[str, Carrier] = {
    **dict.fromkeys(["wt%", "wt %", "% wt", "% w/w", "ppmw", "ppbw"], "mass"),
    **dict.fromkeys(["vol%", "vol %", "% vol", "% v/v", "ppmv", "ppmvd", "ppbv"], "volume"),
    **dict.fromkeys(["mol%", "% mol"], "mole"),
}

# Where each temperature scale has its zero, in kelvin.
ZERO_POINTS = {"degC": Fraction("273.15"), "degF": Fraction("459.67") * 5 / 9}

# Gas volumes by the conditions that they refer to.
GAS_CONDITIONS = {"Nm3": "Nm3", "Sm3": "Sm3", "scf": "scf", "Mcf": "scf", "MMcf": "scf"} | dict.fromkeys(
    ["hundred_scf", "billion_scf", "trillion_scf"], "scf"
)

_TON = "Write t (1000 kg), short_ton (2000 lb) or long_ton (2240 lb)."
_MEGA = "Write t (a metric ton) or Mt (a million of them)."
_BTU = "Write kBtu (a thousand Btu) or MMBtu (a million)."
_CROP = "Its mass depends on the crop, so the process must define it: units: {{{0}: {1}}} for {2}."

# Spellings that mean different things to different people, unless a process defines them.
AMBIGUOUS = {
    **dict.fromkeys(["ton", "tons", "Ton", "Tons", "T", "tn"], _TON),
    **dict.fromkeys(["mt", "MT", "mT", "MMT"], _MEGA),
    **dict.fromkeys(["MBtu", "MBTU", "Mbtu", "mBtu", "mbtu"], _BTU),
    **{
        name: _CROP.format(name, "56 lb", "corn; 60 lb for wheat and soybeans")
        for name in ("bu", "bushel", "bushels")
    },
    **{name: _CROP.format(name, "480 lb", "US cotton") for name in ("bale", "bales")},
    "Cal": "Write kcal for a food Calorie, or cal for a small one.",
    "gr": "Write g (gram) or grain.",
    "ppt": "Write the number without a unit (1e-12 or 1e-3).",
    "Mgal": "Write kgal (a thousand gallons) or MMgal (a million).",
    **dict.fromkeys(
        ["Mlb", "Mbbl"], "M is a thousand to some and a million to others. Scale the number instead."
    ),
    **dict.fromkeys(["psig", "barg"], "Add the air's pressure to a gauge reading, and write psi or bar."),
    "nm3": "Write Nm3 for normal cubic metres.",
    "C": "Write °C for a temperature, or kg C for a mass of carbon.",
    "F": "Write °F for a temperature.",
    "N": "Write newton for a force, or kg N for a mass of nitrogen.",
    **dict.fromkeys(["NM", "Nm", "nM"], "Write nmi for nautical miles, or newton*m for a torque."),
    **dict.fromkeys(["point", "points"], "For a percentage point, define it: units: {point: 1 %}."),
}
