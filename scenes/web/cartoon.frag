// Bands of light on the model, and a rim that pulses.
varying vec3 position, normal;
uniform vec3 cameraPosition;
uniform float time;

void main() {
    vec3 n = normalize(normal), toEye = normalize(cameraPosition - position);
    float light = max(dot(n, normalize(toEye + vec3(0, 1, 0))), 0.0);
    float band = floor(4.0 * light) / 4.0;
    float rim = pow(1.0 - abs(dot(n, toEye)), 3.0 + sin(3.0 * time));

    vec3 color = mix(vec3(0.35, 0.1, 0.25), vec3(1.0, 0.6, 0.25), band);
    gl_FragColor = vec4(color + rim * vec3(0.4, 0.8, 1.0), 1);
}
