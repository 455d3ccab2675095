# Panes that cross, listed out of order, on a transparent background with 8 samples.
extends: common/stage.yaml
image: {background: transparent, samples: 8}
lighting: {two_sided: true, ambient: 0.6}
objects:
  - mesh: {shape: box}
    scale: [2.4, 1.3, 0.001]
    rotate: [15, 0, 1, 0]
    cull: back
    material: {preset: red-plastic, opacity: 0.55}
  - mesh: {shape: box}
    scale: [2.4, 1.3, 0.001]
    rotate: [135, 0, 1, 0]
    cull: back
    material: {preset: blue-plastic, opacity: 0.55}
  - mesh: {shape: box}
    scale: [2.4, 1.3, 0.001]
    rotate: [65, 0, 1, 0]
    cull: back
    material: {preset: green-plastic, opacity: 0.55}
  - {mesh: {shape: sphere}, scale: 0.8, material: porcelain}
