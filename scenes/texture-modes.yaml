# Modulate, replace, decal, blend and add, and a cut-out.
extends: common/stage.yaml
camera: {position: [0, 0, 9], ortho: [-4, 4, -2.5, 2.5]}
objects:
  - mesh: {shape: plane}
    translate: [-2.5, 1.25, 0]
    rotate: [90, 1, 0, 0]
    scale: 1.15
    material:
      diffuse: tomato
      texture: {file: assets/leaf.png, mode: modulate}
    shading: unlit
  - mesh: {shape: plane}
    translate: [0, 1.25, 0]
    rotate: [90, 1, 0, 0]
    scale: 1.15
    material:
      diffuse: tomato
      texture: {file: assets/leaf.png, mode: replace}
    shading: unlit
  - mesh: {shape: plane}
    translate: [2.5, 1.25, 0]
    rotate: [90, 1, 0, 0]
    scale: 1.15
    material:
      diffuse: tomato
      texture: {file: assets/leaf.png, mode: decal}
    shading: unlit
  - mesh: {shape: plane}
    translate: [-2.5, -1.25, 0]
    rotate: [90, 1, 0, 0]
    scale: 1.15
    material:
      diffuse: tomato
      texture: {file: assets/leaf.png, mode: blend, blend_color: navy}
    shading: unlit
  - mesh: {shape: plane}
    translate: [0, -1.25, 0]
    rotate: [90, 1, 0, 0]
    scale: 1.15
    material:
      diffuse: tomato
      texture: {file: assets/leaf.png, mode: add}
    shading: unlit
  - mesh: {shape: plane}
    translate: [2.5, -1.25, 0]
    rotate: [90, 1, 0, 0]
    scale: 1.15
    material: {diffuse: 1, texture: assets/leaf.png, alpha_mode: mask}
    shading: unlit
