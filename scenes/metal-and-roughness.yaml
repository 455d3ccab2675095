# glTF's model in the studio: metal above, plastic below, rougher to the right.
version: 1
image: {width: 320, height: 200, background: [0.13, 0.15, 0.19], samples: 4}
camera: {azimuth: 0, elevation: 0}
objects:
  - mesh: {shape: sphere}
    translate: [0, 2.2, 0]
    material: {metallic: 1, roughness: 0.05, diffuse: [1, 0.72, 0.3]}
  - mesh: {shape: sphere}
    translate: [2.2, 2.2, 0]
    material: {metallic: 1, roughness: 0.25, diffuse: [1, 0.72, 0.3]}
  - mesh: {shape: sphere}
    translate: [4.4, 2.2, 0]
    material: {metallic: 1, roughness: 0.5, diffuse: [1, 0.72, 0.3]}
  - mesh: {shape: sphere}
    translate: [6.6, 2.2, 0]
    material: {metallic: 1, roughness: 0.9, diffuse: [1, 0.72, 0.3]}
  - mesh: {shape: sphere}
    translate: [0, 0, 0]
    material: {metallic: 0, roughness: 0.05, diffuse: [0.6, 0.05, 0.04]}
  - mesh: {shape: sphere}
    translate: [2.2, 0, 0]
    material: {metallic: 0, roughness: 0.25, diffuse: [0.6, 0.05, 0.04]}
  - mesh: {shape: sphere}
    translate: [4.4, 0, 0]
    material: {metallic: 0, roughness: 0.5, diffuse: [0.6, 0.05, 0.04]}
  - mesh: {shape: sphere}
    translate: [6.6, 0, 0]
    material: {metallic: 0, roughness: 0.9, diffuse: [0.6, 0.05, 0.04]}
