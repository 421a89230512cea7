# The basic family beyond the paper's sizes, at calibrated counts.
name: sod-past-55
seed: 1
points: {k: [60, 64], n: 10k}
families: [sod]
solvers: [native]
instances: 20
calibration_instances: 60
time_limit: 30m
