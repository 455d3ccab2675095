# Outlines and eye-dome lighting, as for a technical drawing.
extends: assets/gear.stl
image: {width: 320, height: 200, background: white}
camera: {azimuth: 30, elevation: 40, ortho: true}
outlines: true
eye_dome: 1
