# Steps that must be done at different sites, of which there are four: graph colouring on top of the pattern.
points: {k: [30, 40], n: 10k}
families:
  - name: sites
    attributes: {site: {classes: 4}}
    constraints:
      - {type: at-most, count: 0.8k}
      - {type: sod, by: site, count: calibrate}
solvers: [native, cpsat-pbpb]
instances: 10
time_limit: 10s
