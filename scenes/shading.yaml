# One coarse sphere: flat, Gouraud and Phong.
extends: common/stage.yaml
objects:
  - material: red-plastic
    children:
      - {mesh: {shape: sphere, slices: 14, stacks: 7}, translate: [-2.3, 0, 0], shading: flat}
      - {mesh: {shape: sphere, slices: 14, stacks: 7}, translate: [0, 0, 0], shading: gouraud}
      - {mesh: {shape: sphere, slices: 14, stacks: 7}, translate: [2.3, 0, 0], shading: phong}
