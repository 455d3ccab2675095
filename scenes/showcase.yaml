# Several materials on the ground, with shadows and ambient occlusion.
version: 1
image: {width: 640, height: 320, background: [0.87, 0.88, 0.9], samples: 8}
camera: {position: [3.2, 4.4, 11], target: [0, 0.85, 0], fov: 22}
lighting: {ambient: 0.4, two_sided: true}
shadows: {size: 2048, softness: 2}
occlusion: true
ground: true
objects:
  - {mesh: assets/hut.obj, translate: [-2.6, 0, -1.2], rotate: [-12, 0, 1, 0]}
  - mesh: {shape: sphere, slices: 128, stacks: 64}
    translate: [0.15, 1, 0]
    material: {metallic: 1, roughness: 0.18, diffuse: [1, 0.72, 0.3]}
  - mesh: assets/gear.stl
    translate: [2.5, 1.1, -1.4]
    rotate: [-15, 0, 1, 0]
    scale: 0.11
    material: {metallic: 0, roughness: 0.35, diffuse: [0.04, 0.2, 0.55]}
  - mesh: {shape: torus, thickness: 0.32, slices: 96, stacks: 48}
    translate: [2.3, 0.27, 1.3]
    scale: 0.85
    material: {metallic: 0, roughness: 0.2, diffuse: [0.65, 0.04, 0.03]}
  - mesh: {shape: sphere}
    translate: [-1.3, 0.5, 2]
    scale: 0.5
    material:
      roughness: 0.3
      diffuse: 1
      texture: {checker: {squares: 6, colors: [white, teal]}, scale: [2, 1]}
