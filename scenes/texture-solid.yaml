# 3D textures: a checkerboard, and a stack of images.
extends: common/stage.yaml
objects:
  - mesh: {shape: sphere}
    translate: [-1.7, 0, 0]
    scale: 1.5
    material: {preset: porcelain, texture: {checker: {squares: 2, solid: true, colors: [white, teal]}}}
  - mesh: {shape: torus}
    translate: [1.7, 0, 0]
    scale: 1.5
    rotate: [30, 1, 0, 0]
    material: {preset: porcelain, texture: {slices: [assets/leaf.png, assets/worn.png], mode: decal}}
