# At-most constraints on eight steps.
points: {k: 40, n: 300}
families:
  - name: four-of-eight
    authorisations: {model: uniform, most: 19}
    constraints:
      - {type: sod, count: 90}
      - {type: at-most, count: 42, limit: 4, scope: 8}
instances: 10
time_limit: 10s
