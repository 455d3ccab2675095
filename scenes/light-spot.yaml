# A spot light.
extends: common/still-life.yaml
lights:
  - {type: spot, position: [-2, 4, 3], direction: [2, -4.5, -3], cutoff: 24, exponent: 8}
