#version 120
varying vec3 position, normal;

vec3 light(vec3 position, vec3 n) {
    vec3 l = normalize(gl_LightSource[0].position.xyz);
    vec3 h = normalize(l - normalize(position));
    float shine = dot(n, l) > 0.0 ? pow(max(dot(n, h), 0.0), gl_FrontMaterial.shininess) : 0.0;
    return (gl_FrontLightModelProduct.sceneColor + gl_FrontLightProduct[0].diffuse * max(dot(n, l), 0.0) +
            gl_FrontLightProduct[0].specular * shine).rgb;
}

void main() {
    gl_FragColor = vec4(light(position, normalize(normal)), 1);
}
