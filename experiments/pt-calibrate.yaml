# The phase-transition counts along both of the paper's slices, and the easy-hard-easy picture at one point.
name: pt-calibrate
kind: calibration
seed: 1
points:
  - {k: [18, 20, 25, 30, 35, 40, 45, 48, 50, 55], n: 10k}
  # With many users the sat share falls slowly, and 100 instances would leave the count wide open.
  - {k: 18, n: [90, 180, 360, 720, 1440, 2880, 5760, 11520, 23040, 46080], instances: 1000}
families: [sod, am3, sual, wl, ada]
instances: 100
time_limit: 600s
sweep: {k: 40, n: 10k}
