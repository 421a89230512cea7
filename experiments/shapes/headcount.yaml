# One bound on the size of the whole team.
points: {k: 50, n: 200}
families:
  - name: headcount
    authorisations: {model: density, share: 0.15}
    constraints:
      - {type: sod, count: 50}
      - {type: at-most, count: 1, limit: 7, scope: 50}
instances: 10
time_limit: 10s
