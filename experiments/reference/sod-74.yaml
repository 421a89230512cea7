# The instances of family sod, at a size that is too costly to calibrate. The count is near the line through those of
# the even k from 40 to 64.
points: {k: 74, n: 10k}
families:
  - name: sod at 135
    constraints: [{type: at-most, count: k}, {type: sod, count: 135}]
instances: 20
time_limit: 60s
