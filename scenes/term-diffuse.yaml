# The lighting equation up to its diffuse term.
extends: common/stage.yaml
objects:
  - mesh: {shape: sphere}
    scale: 2
    material: {ambient: [0.8, 0.25, 0.2], diffuse: [0.8, 0.25, 0.2]}
