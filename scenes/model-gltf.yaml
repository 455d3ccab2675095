# A glTF file: instances, a sampler, a texture transform, the unlit extension and a skin.
extends: assets/panels.gltf
image: {width: 320, height: 200}
camera: {azimuth: 0, elevation: 0, ortho: true}
