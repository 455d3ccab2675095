# A normal map, the same mirrored, and specular, emission and opacity maps.
extends: common/stage.yaml
lights:
  - {type: directional, direction: [0.5, -0.5, -1]}
camera: {position: [0, 0, 9], ortho: [-4, 4, -2.5, 2.5]}
objects:
  - mesh: {shape: plane}
    translate: [-2.5, 1.25, 0]
    rotate: [90, 1, 0, 0]
    scale: 1.15
    material: {preset: clay, normal_map: assets/dome-normals.png}
  - mesh: {shape: plane}
    translate: [0, 1.25, 0]
    rotate: [90, 1, 0, 0]
    scale: 1.15
    material: {preset: clay, normal_map: {file: assets/dome-normals.png, scale: 2, wrap: mirror}}
  - mesh: {shape: plane}
    translate: [2.5, 1.25, 0]
    rotate: [90, 1, 0, 0]
    scale: 1.15
    material: {preset: blue-plastic, shininess: 2, specular_map: assets/spots.png}
  - mesh: {shape: plane}
    translate: [-2.5, -1.25, 0]
    rotate: [90, 1, 0, 0]
    scale: 1.15
    material: {diffuse: 0.1, emission: 1, emission_map: assets/letter.png}
  - mesh: {shape: plane}
    translate: [0, -1.25, 0]
    rotate: [90, 1, 0, 0]
    scale: 1.15
    material: {preset: jade, opacity_map: assets/spots.png}
  - mesh: {shape: plane}
    translate: [2.5, -1.25, 0]
    rotate: [90, 1, 0, 0]
    scale: 1.15
    material: {ambient: 3, diffuse: 0.1, occlusion_map: assets/bricks-height.png}
