# Running time against the number of steps, with ten users for each step.
name: scaling-10k
seed: 1
points: {k: [18, 20, 25, 30, 35, 40, 45, 48, 50, 55], n: 10k}
families: [sod, am3, sual, wl, ada]
solvers: [native]
instances: 100
time_limit: 600s
