# One wall without and with a bump map.
extends: common/stage.yaml
lights:
  - {type: directional, direction: [1, -0.9, -0.8]}
materials:
  plain: &brick {ambient: 1, diffuse: 1, specular: 0.15, shininess: 20, texture: assets/bricks.png}
  bumpy: {<<: *brick, bump_map: assets/bricks-height.png, bump_height: 0.02}
camera: {position: [0, 0, 9], ortho: [-4, 4, -2.5, 2.5]}
objects:
  - mesh: {shape: plane}
    translate: [-2, 0, 0]
    rotate: [90, 1, 0, 0]
    scale: 1.84
    material: plain
  - mesh: {shape: plane}
    translate: [2, 0, 0]
    rotate: [90, 1, 0, 0]
    scale: 1.84
    material: bumpy
