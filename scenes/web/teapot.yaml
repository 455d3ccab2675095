# What the web page shows first. Its triangles are large enough to tell flat, Gouraud and Phong shading apart.
version: 1
studio: true
image: {background: "#1d232b"}
objects:
  - mesh: {shape: teapot, slices: 7, stacks: 7}
    material: {ambient: [0.1, 0.45, 0.62], diffuse: [0.1, 0.5, 0.68], specular: 0.85, shininess: 70}
