# The picture in the README: glTF's further lobes.
# Front: clear coat, sheen, brushed metal, a thin film. Back: clear, rough and tinted glass.
version: 1
image: {width: 480, height: 270, samples: 4, background: "#dfe3ea"}
camera: {position: [0, 4.4, 11.5], target: [0, 0.35, -0.4], fov: 26}
ground: true
objects:
  - mesh: {shape: sphere, slices: 192, stacks: 96}
    translate: [-3.3, 0, 1]
    material: {diffuse: "#a01018", metallic: 0.6, roughness: 0.45, clearcoat: 1, clearcoat_roughness: 0.03}
  - mesh: {shape: sphere, slices: 192, stacks: 96}
    translate: [-1.1, 0, 1]
    material: {diffuse: "#1c2a6b", roughness: 0.9, sheen: "#9fb4ff", sheen_roughness: 0.45}
  - mesh: {shape: sphere, slices: 192, stacks: 96}
    translate: [1.1, 0, 1]
    material: {diffuse: "#f2d08a", metallic: 1, roughness: 0.25, anisotropy: 0.8}
  - mesh: {shape: sphere, slices: 192, stacks: 96}
    translate: [3.3, 0, 1]
    material: {diffuse: 0.3, metallic: 1, roughness: 0.15, iridescence: 1, iridescence_ior: 1.8, iridescence_thickest: 420}
  - mesh: {shape: sphere, slices: 192, stacks: 96}
    translate: [-2.2, 0, -1.6]
    material: {diffuse: 1, roughness: 0, transmission: 1, thickness: 2}
  - mesh: {shape: sphere, slices: 192, stacks: 96}
    translate: [0, 0, -1.6]
    material: {diffuse: 1, roughness: 0.45, transmission: 1, thickness: 2}
  - mesh: {shape: sphere, slices: 192, stacks: 96}
    translate: [2.2, 0, -1.6]
    material: {diffuse: 1, roughness: 0, transmission: 1, thickness: 2, attenuation_color: "#38c090", attenuation_distance: 2}
  - mesh: {shape: box}
    translate: [0, 0.1, -3.4]
    scale: [4.2, 1.1, 0.08]
    material: {diffuse: 1, roughness: 0.8, texture: {file: assets/bricks.png, scale: [4, 1]}}
