# A version 1 scene with a pinhole camera. It must go on opening, so do not change it.
version: 1
extends: version-1-poses.yaml
camera: {position: [0, 2, 7], pinhole: [-0.4, 0.5, -0.3, 0.35], mirrored: true, skew: 0.2}
