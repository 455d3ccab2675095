// Two balls that melt into each other, found by marching along each ray.
float distanceTo(vec3 p) {
    float a = length(p - vec3(0.7 * sin(iTime), 0, 0)) - 0.5;
    float b = length(p + vec3(0.7 * sin(iTime), 0.3 * cos(iTime), 0)) - 0.4;
    float blend = max(0.4 - abs(a - b), 0.0);
    return min(a, b) - blend * blend / 1.6;
}

void mainImage(out vec4 color, in vec2 pixel) {
    vec3 ray = normalize(vec3((pixel - iResolution.xy / 2.0) / iResolution.y, -1));
    vec3 p = vec3(0, 0, 3);
    float gap = 1.0;
    for (int i = 0; i < 40 && gap > 0.002 && gap < 3.0; i++) {
        gap = distanceTo(p);
        p += gap * ray;
    }

    float light = (distanceTo(p + vec3(0.01, 0.02, 0.02)) - distanceTo(p)) / 0.03;
    color = gap < 0.02 ? vec4(0.15 + max(light, 0.0) * vec3(0.85, 0.5, 0.3), 1) : vec4(0.1, 0.13, 0.17, 1);
}
