# Where in the plane of authorisation density and separations of duty do workflows stop having a plan?
name: phase-diagram
points: {k: 24, n: 10k}
parameters:
  density: {from: 0.12, to: 0.5, step: 0.02}
  separations: {from: 0, to: 114, step: 6}
families:
  - name: dense
    authorisations: {model: density, share: density}
    constraints:
      - {type: at-most, count: k, scope: 5, limit: 3}
      - {type: sod, count: separations}
instances: 100
