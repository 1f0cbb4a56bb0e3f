# Made-up numbers. It has low and high, a system block, a supplier's parameter, and a total over rows.
format: 1
name: Fuel blend
reference: {flow: Blend, amount: 1, unit: kg}
parameters:
  loss: {value: 2, unit: "%", low: 1, high: 5, max: 20, adjustable: true}
  distance: {value: 50, unit: km, low: 20000 m}
  part:
    value: light
    table: |
      part,  share [1], co2 [g/kg]
      light, 0.75,      40
      heavy, 0.25,      80
inputs:
  - {flow: "Diesel, at refinery", kind: product, formula: reference * (1 + loss), unit: kg}
  - {flow: Haulage, kind: product, provider: haul, formula: reference * distance, unit: t*km}
outputs:
  - {flow: "CO2 [air]", formula: sum(share * co2) * reference, unit: g}
system:
  libraries: [suppliers]
  providers:
    "Diesel, at refinery": "Refining, No. 2 [US]"
  allocation: mass
  stages:
    Fuel, etc.: ["Refining, No. 2 [US]"]
    Transport: [haul, Fuel blend]
scenarios:
  thirsty: {loss: 8, haul.fuel: 60 g/(t*km)}
