# A directional light.
extends: common/still-life.yaml
lights:
  - {type: directional, direction: [1, -1, -0.5]}
