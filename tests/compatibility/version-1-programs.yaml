# A version 1 scene with programs and fog. It must go on opening, so do not change it.
version: 1
image: {width: 96, height: 64}
camera: {position: [0, 1, 5]}
fog: {mode: linear, color: white, density: 1, start: 3, end: 9}
objects:
  - {mesh: {shape: teapot}, translate: [1, 0, 0]}
  - mesh:
      positions: [[-2, 0, 0], [0, 0, 0], [-1, 1.5, 0]]
      attributes: {heat: [[0], [0.5], [1]]}
      patches: [[0, 1, 2]]
    material:
      program:
        vertex: "#version 400\nin vec4 a; in float heat; void main() { gl_Position = vec4(a.xy, heat, 1); }"
        tess_control: |
          #version 400
          layout(vertices = 3) out;
          void main() {
              gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;
              gl_TessLevelOuter[gl_InvocationID] = gl_TessLevelInner[0] = 3;
          }
        tess_evaluation: |
          #version 400
          layout(triangles, point_mode) in;
          void main() { gl_Position = mat3x4(gl_in[0].gl_Position, gl_in[1].gl_Position, gl_in[2].gl_Position) * gl_TessCoord; }
        geometry: |
          #version 400
          layout(points) in;
          layout(points, max_vertices = 1) out;
          uniform mat4 to_clip;
          void main() { gl_Position = to_clip * gl_in[0].gl_Position; gl_PointSize = 4; EmitVertex(); }
        fragment: "uniform sampler2D map; uniform vec4 tint; void main() { gl_FragColor = tint * texture2D(map, gl_PointCoord); }"
        attributes: {a: position}
        uniforms: {to_clip: model_view_projection, tint: [1, 1, 0, 1], map: {checker: 2}}
