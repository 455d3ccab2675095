# An STL file in the studio, on the ground, with computed normals.
extends: assets/gear.stl
image: {width: 320, height: 200}
ground: true
shadows: true
occlusion: true
