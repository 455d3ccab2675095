# A version 1 scene with the keys for what a model brings. It must go on opening, so do not change it.
version: 1
extends: ../../scenes/assets/tentacle.glb
image: {width: 64, height: 64}
animation: Bend
time: 0.5
variant: Teal
camera: {file: Front}
lights:
  - {type: spot, position: [0, 1.5, 3], direction: [0, 0, -1], cutoff: 25, penumbra: 15, range: 5, diffuse: 2}
