# Teapots that fade into fog.
extends: common/stage.yaml
image: {background: [0.7, 0.75, 0.8]}
fog: {mode: exp2, density: 0.06}
objects:
  - {mesh: {shape: plane}, scale: 60, translate: [0, -0.73, 0], material: {diffuse: [0.3, 0.45, 0.25]}}
  - material: red-plastic
    children:
      - {mesh: &pot {shape: teapot}, scale: 1.6, translate: [-1.2, 0, 1.5]}
      - {mesh: *pot, scale: 1.6, translate: [1.6, 0, -3]}
      - {mesh: *pot, scale: 1.6, translate: [-2.6, 0, -7], material: {metallic: 1, diffuse: gold}}
      - {mesh: *pot, scale: 1.6, translate: [1.6, 0, -12], shading: unlit}
