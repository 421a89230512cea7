name: study
points: {k: 6, n: 12}
parameters: {cost: [0.4, 0.6], repeat: 2, cause: 1}
families:
  - name: dense
    authorisations: {model: density, share: cost}
    constraints: [{type: at-most, count: repeat}, {type: bod, count: cause}, {type: sod, count: calibrate}]
solvers: [native, reference]
instances: 2
calibration_instances: 6
curves: true
