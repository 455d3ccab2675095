# The keys of a fitted camera, and the other overrides.
camera: {azimuth: 20, elevation: 10, ortho: true}
overrides: {shading: flat, color: red}
