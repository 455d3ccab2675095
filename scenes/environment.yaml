# Light from a panorama, on chrome, a mapped metal and velvet.
extends: common/stage.yaml
lighting: {environment: assets/sunset.hdr}
lights: []
objects:
  - mesh: {shape: sphere}
    translate: [-2.3, 0, 0]
    material: {metallic: 1, roughness: 0, diffuse: 0.9}
  - mesh: {shape: sphere}
    translate: [0, 0, 0]
    material:
      metallic: 1
      roughness: 1
      metallic_roughness_map: {file: assets/worn.png, scale: [6, 3]}
  - mesh: {shape: sphere}
    translate: [2.3, 0, 0]
    material: {roughness: 0.9, diffuse: [0.1, 0, 0.02], sheen: [0.9, 0.1, 0.25]}
