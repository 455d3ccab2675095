# The keys that version-1.yaml cannot hold beside its own.
extends: version-1-fitted.yaml
camera: {position: [0, 0, 5], frustum: [-1, 1, -1, 1], near: 2}
objects:
  - mesh:
      shape: bezier
      slices: 4
      stacks: 4
      control_points: [-1, 0, 3, 0, 0, 3, 1, 0, 3, 2, 0, 3, -1, 0, 2, 0, 1, 2, 1, 1, 2, 2, 0, 2,
                       -1, 0, 1, 0, 1, 1, 1, 1, 1, 2, 0, 1, -1, 0, 0, 0, 0, 0, 1, 0, 0, 2, 0, 0]
