# Sat share and hardness over authorisation density and the number of SoD constraints.
points: {k: 36, n: 10k}
parameters:
  density: {from: 0.15, to: 0.48, step: 0.03}
  separations: {from: 0, to: 168, step: 12}
families:
  - name: dense
    authorisations: {model: density, share: density}
    constraints: [{type: at-most, count: k}, {type: sod, count: separations}]
instances: 100
