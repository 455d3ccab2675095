# One patch, tessellated into hills; and a geometry shader that pulls a ball's faces apart.
extends: common/stage.yaml
materials:
  hills:
    program:
      vertex: |
        #version 400
        in vec3 position;
        out vec3 corner;
        void main() { corner = position; }
      tess_control: |
        #version 400
        layout(vertices = 4) out;
        in vec3 corner[];
        out vec3 control[];
        void main() {
            control[gl_InvocationID] = corner[gl_InvocationID];
            gl_TessLevelOuter = float[4](14, 14, 14, 14);
            gl_TessLevelInner = float[2](14, 14);
        }
      tess_evaluation: |
        #version 400
        layout(quads) in;
        in vec3 control[];
        out float height;
        uniform mat4 mvp;
        void main() {
            vec2 t = gl_TessCoord.xy;
            vec3 p = mix(mix(control[0], control[1], t.x), mix(control[3], control[2], t.x), t.y);
            p.y = height = 0.35 * sin(4 * p.x) * cos(3 * p.z);
            gl_Position = mvp * vec4(p, 1);
        }
      fragment: |
        #version 400
        in float height;
        out vec4 color;
        void main() { color = vec4(mix(vec3(0.2, 0.5, 0.3), vec3(0.9, 0.85, 0.6), 0.5 + 1.4 * height), 1); }
  shards:
    program:
      vertex: |
        #version 150
        in vec3 position;
        void main() { gl_Position = vec4(position, 1); }
      geometry: |
        #version 150
        layout(triangles) in;
        layout(triangle_strip, max_vertices = 3) out;
        uniform mat4 mvp;
        uniform float gap;
        flat out vec3 color;
        void main() {
            vec3 a = gl_in[0].gl_Position.xyz, b = gl_in[1].gl_Position.xyz, c = gl_in[2].gl_Position.xyz;
            vec3 n = normalize(cross(b - a, c - a));
            for (int i = 0; i < 3; i++) {
                color = 0.55 + 0.45 * n;
                gl_Position = mvp * (gl_in[i].gl_Position + vec4(gap * n, 0));
                EmitVertex();
            }
        }
      uniforms: {gap: {sine: 0.2, from: 0.3, period: 2}}
edges: {color: 0.1, width: 0.5}
objects:
  - mesh: {positions: [[-1, 0, 1], [1, 0, 1], [1, 0, -1], [-1, 0, -1]], patches: [[0, 1, 2, 3]]}
    material: hills
    rotate: [25, 1, 0, 0]
    scale: 1.4
    translate: [-1.6, 0, 0]
  - {mesh: {shape: sphere, slices: 12, stacks: 6}, material: shards, translate: [1.8, 0, 0]}
