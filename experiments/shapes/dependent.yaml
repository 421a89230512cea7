# Many constraints that depend on who the users are.
points: {k: 60, n: 40}
families:
  - name: dependent
    authorisations: {model: density, share: 0.4}
    constraints:
      - {type: sod, count: 60}
      - {type: at-most, count: 15, limit: 3, scope: 5}
      - {type: ada, count: 270}
instances: 10
time_limit: 10s
