# Four interchangeable users: graph colouring near its threshold.
points: {k: 130, n: 4}
families:
  - name: four-colours
    authorisations: {model: all}
    constraints:
      - {type: sod, count: 570}
instances: 10
time_limit: 10s
