#version 330
#define M(a, b) a ## b * (b)
#if defined(M) && 3 > 2
struct S { vec3 p[2]; mat2 m; bool b; };
#endif
uniform B { S s; uint u; } block;
uniform sampler2D t; uniform samplerCube cube;
const int k[] = int[](1, 2, 3, 4);
out vec4 c;
float f(inout S s, out int i) { i = k[int(gl_FragCoord.x)]; s.p[i].zx *= s.m; return dFdx(s.p[1].x); }
void main() {
    float a[40]; int i; S s = block.s;
    do { a[i] = f(s, i); if (i == 2) continue; } while (a[i]++ < M(1, 2));
    switch (i << block.u) { case 1: discard; default: gl_FragDepth = 0.5; }
    c = textureLodOffset(t, s.p[0].xy, a[3], ivec2(1)) + texture(cube, refract(s.p[1], vec3(1), 0.5)) + texelFetch(t, ivec2(i), 0);
}
