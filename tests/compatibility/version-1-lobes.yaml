# A version 1 scene with the keys for lobes and for the studio's effects. It must go on opening, so do not change it.
version: 1
image: {width: 96, height: 64, background: environment, background_blur: 0.1}
lighting: {environment: ../../scenes/assets/sunset.hdr, environment_rotation: 40}
outlines: true
eye_dome: 0.5
fit_points: true
objects:
  - mesh: {shape: torus}
    material:
      diffuse: 0.9
      ior: 1.7
      specular_strength: 0.9
      specular_strength_map: &spots ../../scenes/assets/spots.png
      specular_color: gold
      specular_color_map: &worn ../../scenes/assets/worn.png
      specular_glossiness: false
      clearcoat: 0.8
      clearcoat_map: *worn
      clearcoat_roughness: 0.3
      clearcoat_roughness_map: *worn
      clearcoat_normal_strength: 0.5
      clearcoat_normal_map: ../../scenes/assets/dome-normals.png
      sheen: 0.3
      sheen_map: *spots
      sheen_roughness: 0.6
      sheen_roughness_map: *spots
      anisotropy: 0.5
      anisotropy_map: *worn
      anisotropy_rotation: 30
      iridescence: 0.7
      iridescence_map: *worn
      iridescence_ior: 1.4
      iridescence_thinnest: 200
      iridescence_thickest: 500
      iridescence_thickness_map: *worn
      transmission: 0.8
      transmission_map: *spots
      thickness: 0.4
      thickness_map: *worn
      attenuation_color: green
      attenuation_distance: 2
