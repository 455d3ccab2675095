// Rings from three drops, and from the mouse, in the style of Shadertoy.
float ring(vec2 p, vec2 center) {
    float d = distance(p, center);
    return sin(40.0 * d - 4.0 * iTime) * exp(-2.5 * d);
}

void mainImage(out vec4 color, in vec2 pixel) {
    vec2 p = pixel / iResolution.y;
    float height = ring(p, iMouse.xy / iResolution.y);
    for (int i = 1; i <= 3; i++)
        height += ring(p, vec2(0.4 * float(i), 0.5 + 0.3 * sin(2.0 * float(i))));

    vec3 water = mix(vec3(0.02, 0.15, 0.3), vec3(0.3, 0.7, 0.8), 0.5 + 0.4 * height);
    color = vec4(water + smoothstep(0.85, 1.2, height), 1);
}
