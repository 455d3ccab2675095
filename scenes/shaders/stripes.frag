#version 330
in vec3 position, normal;
uniform vec3 tint = vec3(0.9, 0.5, 0.1);
uniform float stripes = 6.0;
out vec4 color;

void main() {
    float wave = abs(fract(position.y * stripes) - 0.5);
    float paint = smoothstep(-1.0, 1.0, (wave - 0.25) / fwidth(position.y * stripes));
    float light = 0.3 + 0.7 * max(dot(normalize(normal), normalize(vec3(-1, 2, 2))), 0.0);
    color = vec4(light * mix(vec3(0.95), tint, paint), 1);
}
