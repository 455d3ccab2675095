# No multisampling, and a rolled camera.
extends: common/still-life.yaml
image: {samples: 1}
camera: {position: [0, 3, 9], fov: 28, roll: 15}
