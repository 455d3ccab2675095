# Phong's highlights with a distant viewer, and a light fixed to the camera.
extends: common/stage.yaml
lighting: {specular: phong, local_viewer: false}
lights:
  - {type: point, space: camera, position: [-2, 2, 0], ambient: [0.1, 0.05, 0]}
objects:
  - {mesh: {shape: sphere}, material: {preset: blue-plastic, shininess: 3}, translate: [-2.2, 0, 0]}
  - {mesh: {shape: sphere}, material: {preset: blue-plastic, shininess: 20.5}, translate: [0, 0, 0]}
  - {mesh: {shape: sphere}, material: {preset: blue-plastic, shininess: 200}, translate: [2.2, 0, 0]}
