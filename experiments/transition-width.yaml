# Does the transition of the paper's basic family sharpen as workflows grow?
name: transition-width
kind: calibration
points: {k: [15, 19, 23, 27, 31, 35, 39], n: 10k}
families: [sod]
curves: true
instances: 1000
