# Running time against the number of users, with 18 steps.
name: scaling-k18
seed: 1
points: {k: 18, n: [90, 180, 360, 720, 1440, 2880, 5760, 11520, 23040, 46080]}
families: [sod, am3, sual, wl, ada]
solvers: [native]
instances: 100
time_limit: 600s
