# Nearest, linear, trilinear and anisotropic filtering into the distance.
extends: common/stage.yaml
image: {samples: 1}
camera: {position: [0, 1.6, 20], target: [0, 0, 15], fov: 45}
shading: unlit
objects:
  - mesh: {shape: plane}
    translate: [-2.25, 0, 0]
    scale: [0.7, 1, 18]
    material: {diffuse: 1, texture: {checker: 2, scale: [3, 70], filter: nearest}}
  - mesh: {shape: plane}
    translate: [-0.75, 0, 0]
    scale: [0.7, 1, 18]
    material: {diffuse: 1, texture: {checker: 2, scale: [3, 70], filter: linear}}
  - mesh: {shape: plane}
    translate: [0.75, 0, 0]
    scale: [0.7, 1, 18]
    material: {diffuse: 1, texture: {checker: 2, scale: [3, 70], filter: trilinear}}
  - mesh: {shape: plane}
    translate: [2.25, 0, 0]
    scale: [0.7, 1, 18]
    material: {diffuse: 1, texture: {checker: 2, scale: [3, 70], anisotropy: 16}}
