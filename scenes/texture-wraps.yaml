# Each wrap, one for each axis, both filters, and a transform.
extends: common/stage.yaml
camera: {position: [0, 0, 9], ortho: [-4, 4, -2.5, 2.5]}
objects:
  - mesh: {shape: plane}
    translate: [-2.5, 1.25, 0]
    rotate: [90, 1, 0, 0]
    scale: 1.15
    material:
      diffuse: 1
      texture: {file: assets/letter.png, scale: 2.5, offset: -0.75, wrap: repeat}
    shading: unlit
  - mesh: {shape: plane}
    translate: [0, 1.25, 0]
    rotate: [90, 1, 0, 0]
    scale: 1.15
    material:
      diffuse: 1
      texture: {file: assets/letter.png, scale: 2.5, offset: -0.75, wrap: clamp}
    shading: unlit
  - mesh: {shape: plane}
    translate: [2.5, 1.25, 0]
    rotate: [90, 1, 0, 0]
    scale: 1.15
    material:
      diffuse: 1
      texture: {file: assets/letter.png, scale: 2.5, offset: -0.75, wrap: mirror}
    shading: unlit
  - mesh: {shape: plane}
    translate: [-2.5, -1.25, 0]
    rotate: [90, 1, 0, 0]
    scale: 1.15
    material:
      diffuse: 1
      texture: {file: assets/letter.png, scale: 2.5, offset: -0.75, wrap: [mirror, clamp]}
    shading: unlit
  - mesh: {shape: plane}
    translate: [0, -1.25, 0]
    rotate: [90, 1, 0, 0]
    scale: 1.15
    material:
      diffuse: 1
      texture: {file: assets/letter.png, magnify: nearest}
    shading: unlit
  - mesh: {shape: plane}
    translate: [2.5, -1.25, 0]
    rotate: [90, 1, 0, 0]
    scale: 1.15
    material:
      diffuse: 1
      texture: {file: assets/letter.png, rotate: 30, scale: [2, 1]}
    shading: unlit
