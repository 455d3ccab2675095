# The comparison mode.
extends: common/stage.yaml
compare: true
objects:
  - {mesh: {shape: torus, slices: 14, stacks: 8}, rotate: [50, 1, 0, 0], scale: 2, material: jade}
