# A version 1 scene with names, matrices, quaternions and intensities. It must go on opening, so do not change it.
version: 1
image: {width: 64, height: 48}
camera: {position: [0, 2, 7]}
objects:
  - {name: left, mesh: {shape: cone}, quaternion: [0, 0, 0.3, 1], translate: [-1.5, 0, 0]}
  - {mesh: {shape: box}, matrix: [[0.6, 0.3, 0, 1.5], [0, 1, 0, 0], [0, 0, 0.6, 0]]}
lights:
  - {parent: left, position: [1, 2, 4], intensity: 0.8}
