# Vertex colours as each term of the material.
extends: common/stage.yaml
camera: {position: [0, 0, 9], ortho: [-4, 4, -2.5, 2.5]}
lights:
  - {type: directional, direction: [0, 0, -1], diffuse: 0.7}
objects:
  - mesh: &triangle
      positions: [[-1, -1, 0], [1, -1, 0], [0, 1, 0]]
      colors: [[1, 0, 0], [0, 1, 0], [0, 0, 1]]
      triangles: [[0, 1, 2]]
    translate: [-2.5, 1.2, 0]
    material: {vertex_color: true}
  - {mesh: *triangle, translate: [0, 1.2, 0], material: {vertex_color: ambient, diffuse: 0.3}}
  - {mesh: *triangle, translate: [2.5, 1.2, 0], material: {vertex_color: diffuse, diffuse: 0.3}}
  - {mesh: *triangle, translate: [-2.5, -1.2, 0], material: {vertex_color: specular, diffuse: 0.3}}
  - {mesh: *triangle, translate: [0, -1.2, 0], material: {vertex_color: emission, diffuse: 0.3}}
  - {mesh: *triangle, translate: [2.5, -1.2, 0], material: {vertex_color: multiply, diffuse: 0.3}}
