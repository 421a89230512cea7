# A small run of everything: calibration, timed solves and each kind of figure.
name: quick
points:
  - {k: [18, 22, 26, 30, 34, 38], n: 10k}
  - {k: 18, n: [90, 180, 360, 720, 1440]}
families: [sod, am3, sual, wl, ada]
instances: 50
calibration_instances: 100
sweep: {k: 34, n: 10k}
