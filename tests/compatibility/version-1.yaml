# A version 1 scene that uses every key. It must go on opening, so add a new file rather than change this one.
version: 1
extends: version-1-base.yaml
crease_angle: 30
time: 0.25
image: {width: 96, height: 64, samples: 4, background: "#203040", linear: true, exposure: 1.1, tone_map: neutral}
camera: {position: [0, 3, 9], target: [0, 0, 0], up: [0, 1, 0], fov: 40, near: 0.5, far: 60, zoom: 1.1, roll: 2}
shading: phong
cull: none
polygon_mode: fill
line_width: 1.5
point_size: 3
ground: true
grid: true
axes: true
compare: false
shadows: {enabled: true, size: 256, softness: 1.5}
occlusion: {enabled: true, radius: 0.1, strength: 0.8}
edges: {enabled: true, color: navy, width: 0.2}
overrides: {shininess: 30, no_textures: false}
lighting:
  ambient: [0.2, 0.2, 0.2]
  specular: phong
  local_viewer: false
  two_sided: true
  environment: ../../scenes/assets/sunset.hdr
  environment_intensity: 0.7
lights:
  - type: spot
    space: world
    position: {keys: [[0, [0, 5, 2]], [1, [1, 5, 2]]], loop: true, smooth: true}
    direction: [0, -1, -0.4]
    ambient: 0.05
    diffuse: [1, 1, 0.9]
    specular: white
    attenuation: [1, 0.01, 0.001]
    cutoff: 50
    exponent: 2
    enabled: true
    casts_shadow: true
    marker: true
  - {type: point, position: [0, 2, 2], watts: 30, parent: 0, casts_shadow: false}
materials:
  classic:
    preset: jade
    model: classic
    ambient: 0.3
    diffuse: [0.4, 0.7, 0.5]
    specular: 0.4
    emission: 0.02
    shininess: 20
    opacity: 0.9
    alpha_mode: blend
    vertex_color: false
    back: metal
    bump_height: 0.02
    texture:
      file: ../../scenes/assets/bricks.png
      wrap: [repeat, mirror]
      filter: trilinear
      minify: trilinear
      magnify: nearest
      anisotropy: 4
      uv_set: 0
      scale: [2, 1]
      rotate: 10
      offset: [0.1, 0]
      mode: blend
      blend_color: gold
    specular_map: {checker: {squares: 4, colors: [white, black], solid: true}}
    emission_map: {slices: [../../scenes/assets/spots.png, ../../scenes/assets/worn.png]}
    opacity_map: ../../scenes/assets/bricks-height.png
    bump_map: ../../scenes/assets/bricks-height.png
  metal:
    metallic: 0.8
    roughness: 0.4
    sheen: 0.1
    single_sided: true
    alpha_mode: mask
    alpha_cutoff: 0.4
    normal_map: ../../scenes/assets/dome-normals.png
    normal_strength: 0.5
    metallic_roughness_map: ../../scenes/assets/worn.png
    occlusion_map: ../../scenes/assets/spots.png
    occlusion_strength: 0.5
objects:
  - mesh: {shape: torus, slices: 12, stacks: 8, thickness: 0.4}
    material: classic
    translate: {sine: [0, 0.2, 0], from: [-3, 0, 0], period: 2, phase: 30}
    rotate: [{spin: 90}, 1, 0, 0]
    scale: [1, 1.2, 1]
    lights: [{type: directional, direction: [0, -1, -1], diffuse: 0.2, casts_shadow: false}]
    children:
      - {mesh: ../../scenes/assets/gear.stl, material: metal, translate: [6, 0, 0], scale: 0.1}
  - shading: toon
    cull: none
    polygon_mode: fill
    line_width: 2
    point_size: 4
    material: {vertex_color: true, toon_bands: 2, outline_width: 1, outline_color: white}
    mesh:
      positions: [[-1, 1, 0], [1, 1, 0], [0, 2.5, 0]]
      normals: [[0, 0, 1], [0, 0, 1], [0, 0, 1]]
      uvs: [[0, 0], [1, 0], [0.5, 1]]
      uvs2: [[0, 0], [1, 0], [0.5, 1]]
      colors: [[1, 0, 0], [0, 1, 0], [0, 0, 1, 1]]
      triangles: [[0, 1, 2]]
      lines: [[0, 2]]
      points: [1]
