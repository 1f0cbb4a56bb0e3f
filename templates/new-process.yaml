# A unit process. The numbers below are made up: replace them with yours.
# 'lci calc FILE' prints the inventory, 'lci check FILE' lists what is missing, 'lci build FILE' writes documents.
format: 1
name: New process
version: "1"
summary: What this process does, in a sentence or two.

# All other flows are given per this one.
reference: {flow: Hay, amount: 1, unit: kg}

# Units that only this process needs.
units: {bale: 20 kg}

# A parameter has a value or a formula. Units convert by themselves, so never type a conversion factor.
parameters:
  hay_yield:
    value: 2500
    unit: kg/acre-yr
    adjustable: true       # featured in the documents
    min: 1                 # the allowed range; the next line is the uncertainty
    uncertainty: {distribution: triangular, min: 1500, mode: 2500, max: 4000}
    description: Hay harvested from an acre in a year.
    source: Example        # a key under sources, below
  # low and high are a plausible range, for 'lci sensitivity' and the documents.
  cuts: {value: 2, unit: 1/yr, low: 1, high: 4, description: Cuts in a year., source: Example}
  fuel_per_cut: {value: 3, unit: lb/acre, description: Diesel burnt in one cut., source: Example}
  fuel_per_year:
    formula: fuel_per_cut * cuts
    unit: kg/ha-yr
    description: Diesel burnt in a year.

# A flow's kind is product or waste (tracked to another process) or elementary (from or to nature).
inputs:
  - flow: Diesel [Refinery products]
    kind: product
    formula: fuel_per_year / hay_yield * reference     # 'reference' is the reference flow's amount
    unit: kg

outputs:
  - flow: Dust (PM10) [Particles to air]
    kind: elementary
    amount: 0.2
    unit: g
    source: Example

# Named sets of overrides, for --scenario and 'lci sweep'.
scenarios:
  drought: {hay_yield: 75 bale/acre-yr}
  # far: {haul.distance: 120 km}    # a supplier's parameter, which counts with --upstream

# What --upstream does for this process. Paths count from this file's folder.
# system:
#   libraries: [uslci.zip]
#   providers: {"Diesel, at refinery": "Petroleum refining, at refinery"}
#   allocation: physical             # for suppliers with co-products that name no method
#   stages: {Transport: [haul]}

metadata:
  geography: US
  year: 2024
  process_type: EP         # extraction; MP is manufacturing and TP transport
  scope: GG                # gate to gate; CG is cradle to gate

# What stands between double braces follows the parameters.
documentation:
  goal_and_scope: What the process is for, and what it leaves out.
  boundary: |
    Where the process starts and ends, and how its flows are worked out.
    At a yield of {{ hay_yield }}, it takes {{ flow("Diesel") | g }} of diesel.

sources:
  Example: Made-up numbers, to be replaced.
