#version 400
in vec4 position; out V { vec2 t; } o;
void main() { gl_Position = position.xzyw; o.t = position.xz; }
~#version 400
layout(vertices = 3) out; in V { vec2 t; } i[]; patch out vec2 p;
void main() { gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position; barrier();
gl_TessLevelOuter[gl_InvocationID] = 3; gl_TessLevelInner[0] = 2.5; p = i[1].t; }
~#version 400
layout(triangles, fractional_odd_spacing) in; patch in vec2 p; out vec2 u;
void main() { u = p; gl_Position = mix(gl_in[0].gl_Position, gl_in[1].gl_Position, gl_TessCoord.xyzz); }
~#version 400
layout(triangles) in; layout(triangle_strip, max_vertices = 6) out; in vec2 u[]; out vec2 v;
void main() { for (int i = 0; i < 5; i++) { v = u[i % 3]; gl_Position = gl_in[i].gl_Position; EmitVertex(); } }
~#version 400
in vec2 v; uniform sampler2D s; out vec4 c;
void main() { c = texture(s, v); }
