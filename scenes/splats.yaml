# Gaussian splats, which tools/make_splats.py generated, wound round a mesh.
version: 1
image: {width: 320, height: 240, background: "#202830", samples: 4}
camera: {position: [2.5, 2, 9.5]}
objects:
  - {mesh: assets/knot.splat}
  - {mesh: {shape: sphere}, scale: 1.35, material: pearl}
