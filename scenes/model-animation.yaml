# A skinned glTF model, part of the way through a clip, in another of its materials.
extends: assets/tentacle.glb
image: {width: 320, height: 200}
animation: Bend
time: 0.7
variant: Teal
