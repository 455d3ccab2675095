# A spin, a sine wave and keyframes, with a light that rides on an object.
extends: common/stage.yaml
time: 0.6
camera:
  position: {keys: [[0, [0, 3, 9]], [2, [4, 4, 8]], [4, [0, 3, 9]]], loop: true, smooth: true}
  fov: 28
lights:
  - {type: directional, direction: [0.6, -1, -0.9], diffuse: 0.3}
objects:
  - {mesh: {shape: plane}, translate: [0, -1, 0], scale: 9, material: {preset: white-plastic, specular: 0}}
  - mesh: {shape: box}
    translate: {sine: [0, 0.4, 0], from: [0, 0.3, 0], period: 2}
    rotate: [{spin: 45}, 1, 1, 0]
    scale: 0.7
    material:
      preset: white-plastic
      diffuse: {keys: [[0, tomato], [2, steelblue], [4, tomato]], loop: true}
  - rotate: [{spin: 90}, 0, 1, 0]
    lights:
      - {type: point, position: [0, 0, 2.4], diffuse: [1, 0.8, 0.4], attenuation: [1, 0, 0.2], marker: true}
