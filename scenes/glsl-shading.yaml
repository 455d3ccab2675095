# Gouraud and Phong shading, written in GLSL.
extends: common/stage.yaml
objects:
  - mesh: {shape: sphere, slices: 14, stacks: 7}
    translate: [0, 0, 0]
    material:
      preset: red-plastic
      program: {vertex: shaders/gouraud.vert, fragment: shaders/gouraud.frag}
  - mesh: {shape: sphere, slices: 14, stacks: 7}
    translate: [2.3, 0, 0]
    material:
      preset: red-plastic
      program: {vertex: shaders/phong.vert, fragment: shaders/phong.frag}
  - {mesh: {shape: sphere, slices: 14, stacks: 7}, translate: [-2.3, 0, 0], shading: flat, material: red-plastic}
