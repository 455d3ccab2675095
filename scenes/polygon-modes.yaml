# Fill, wireframe and points, over a grid and axes.
extends: common/stage.yaml
grid: true
axes: true
line_width: 1.5
point_size: 3
objects:
  - {mesh: {shape: sphere, slices: 12, stacks: 6}, polygon_mode: fill, translate: [-2.3, 0, 0], material: porcelain}
  - {mesh: {shape: sphere, slices: 12, stacks: 6}, polygon_mode: wireframe, translate: [0, 0, 0], material: porcelain}
  - {mesh: {shape: sphere, slices: 12, stacks: 6}, polygon_mode: points, translate: [2.3, 0, 0], material: porcelain}
