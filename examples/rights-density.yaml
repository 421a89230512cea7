# The study of docs/studies.md: how many separations of duty can a workflow bear, as its users' rights grow?
name: rights-density
kind: calibration
points: {k: [20, 25, 30], n: 10k}
parameters: {p: {from: 0.2, to: 0.4, step: 0.05}}
families:
  - name: dense
    authorisations: {model: density, share: p}
    constraints:
      - {type: at-most, count: k, scope: 5, limit: 3}
      - {type: sod, count: calibrate}
instances: 200
