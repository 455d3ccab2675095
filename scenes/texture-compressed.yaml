# BC1 and BC3 from DDS files.
extends: common/stage.yaml
camera: {position: [0, 0, 9], ortho: [-4, 4, -2.5, 2.5]}
objects:
  - mesh: {shape: plane}
    translate: [-2, 0, 0]
    rotate: [90, 1, 0, 0]
    scale: 1.84
    material:
      diffuse: 1
      texture: {file: assets/letter-bc1.dds}
    shading: unlit
  - mesh: {shape: plane}
    translate: [2, 0, 0]
    rotate: [90, 1, 0, 0]
    scale: 1.84
    material:
      diffuse: 1
      texture: {file: assets/leaf-bc3.dds}
    shading: unlit
