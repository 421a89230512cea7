# A long process whose constraints join nearby steps.
points: {k: 200, n: 300}
families:
  - name: chain
    authorisations: {model: density, share: 0.3}
    constraints:
      - {type: at-most, count: 175, limit: 3, scope: 5, window: 20}
      - {type: sod, count: 220, window: 20}
instances: 10
time_limit: 10s
