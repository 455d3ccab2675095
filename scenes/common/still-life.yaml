extends: stage.yaml
objects:
  - {mesh: {shape: plane}, translate: [0, -1, 0], scale: 9, material: {preset: white-plastic, specular: 0}}
  - {mesh: {shape: sphere}, material: red-plastic}
  - {mesh: {shape: cone}, translate: [-2.3, 0, -0.5], scale: [0.8, 1, 0.8], material: blue-plastic}
  - {mesh: {shape: box}, translate: [2.3, -0.3, -0.5], rotate: [30, 0, 1, 0], scale: 0.7, material: jade}
