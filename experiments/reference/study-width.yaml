# How the transition's width shrinks with k. Even k have fewer authorisations and would zigzag, so all k are odd.
kind: calibration
# With seed 1, the scaling experiments would take their counts from this larger sample.
seed: 2
points: {k: [15, 19, 23, 27, 31, 35, 39, 43], n: 10k}
families: [sod]
curves: true
instances: 2000
