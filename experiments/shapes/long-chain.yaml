# The same at a thousand steps, where most instances are sat.
points: {k: 1000, n: 5000}
families:
  - name: long-chain
    authorisations: {model: density, share: 0.3}
    constraints:
      - {type: at-most, count: 800, limit: 3, scope: 5, window: 20}
      - {type: sod, count: 1000, window: 20}
instances: 10
time_limit: 10s
