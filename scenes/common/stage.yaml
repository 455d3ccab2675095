# What most scenes start from: a small picture, a camera and one light.
version: 1
image: {width: 320, height: 200, background: [0.13, 0.15, 0.19], samples: 4}
camera: {position: [0, 3, 9], target: [0, 0, 0], fov: 28}
lighting: {ambient: [0.25, 0.25, 0.25]}
lights:
  - {type: directional, direction: [0.6, -1, -0.9], diffuse: [0.85, 0.85, 0.82]}
