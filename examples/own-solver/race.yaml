# Races a solver of your own beside ours: wsp run examples/own-solver/race.yaml
name: own-solver
points: {k: [8, 10, 12], n: 2k}
families: [sod]
instances: 10
time_limit: 20s
solvers:
  - native
  - name: backtrack
    command: [python3, "{dir}/backtrack.py", "{file}"]
    input: listing
    version: "1"
