# A bicubic Bezier patch with its edges.
extends: common/stage.yaml
edges: {color: [0.1, 0.2, 0.15], width: 0.8}
lighting: {two_sided: true}
objects:
  - material: jade
    scale: 0.75
    rotate: [20, 1, 0, 0]
    mesh:
      shape: bezier
      slices: 10
      stacks: 10
      control_points:
        - [-3, 0, 3]
        - [-1, 1, 3]
        - [1, -1, 3]
        - [3, 0.5, 3]
        - [-3, 1, 1]
        - [-1, 3, 1]
        - [1, 0, 1]
        - [3, -1, 1]
        - [-3, -1, -1]
        - [-1, 0, -1]
        - [1, 2, -1]
        - [3, 1, -1]
        - [-3, 0, -3]
        - [-1, -1, -3]
        - [1, 1, -3]
        - [3, 0, -3]
