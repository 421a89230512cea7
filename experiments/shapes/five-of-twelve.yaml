# At-most constraints on twelve steps.
points: {k: 40, n: 200}
families:
  - name: five-of-twelve
    authorisations: {model: uniform, most: 14}
    constraints:
      - {type: sod, count: 90}
      - {type: at-most, count: 20, limit: 5, scope: 12}
instances: 10
time_limit: 10s
