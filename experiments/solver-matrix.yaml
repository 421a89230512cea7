# For each solver, the largest k whose median time is under the limit: the paper's table, with ours added.
name: solver-matrix
kind: frontier
seed: 1
points: {k: 8..90, n: 10k}
families: [sod]
solvers:
  [sat4j-udpb, sat4j-pbpb, cpsat-udpb, cpsat-pbpb, cpsat-cs, z3-udpb, z3-pbpb, z3-cs, cadical-udpb, cadical-pbpb, native]
instances: 100
time_limit: 60s
# Calibrating past this would cost more than the search itself.
calibrate_up_to: 55
