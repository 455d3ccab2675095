# Unlit, normal colours and toon shading with an outline.
extends: common/stage.yaml
objects:
  - {mesh: {shape: torus}, shading: unlit, translate: [-2.3, 0, 0], rotate: [40, 1, 0, 0], material: yellow-plastic}
  - {mesh: {shape: torus}, shading: normals, translate: [0, 0, 0], rotate: [40, 1, 0, 0], material: yellow-plastic}
  - {mesh: {shape: torus}, shading: toon, translate: [2.3, 0, 0], rotate: [40, 1, 0, 0], material: yellow-plastic}
