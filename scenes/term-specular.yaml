# The lighting equation up to its specular term.
extends: common/stage.yaml
objects:
  - mesh: {shape: sphere}
    scale: 2
    material: {ambient: [0.8, 0.25, 0.2], diffuse: [0.8, 0.25, 0.2], specular: 0.6, shininess: 40}
