# Programs with a cube map, a 3D texture, a discard and blending, which cast shadows on a plain floor.
extends: common/stage.yaml
shadows: true
materials:
  mirror:
    program:
      fragment: |
        #version 330
        in vec3 position, normal;
        uniform vec3 camera_position;
        uniform samplerCube room;
        out vec4 color;
        void main() { color = texture(room, reflect(position - camera_position, normalize(normal))); }
      uniforms:
        room: [assets/bricks.png, assets/bricks.png, {checker: 4}, assets/spots.png, assets/letter.png, assets/worn.png]
  carved:
    program:
      fragment: |
        #version 330
        in vec3 position, normal;
        uniform sampler3D blocks;
        out vec4 color;
        void main() {
            vec3 texel = texture(blocks, 0.5 * position + 0.07).rgb;
            if (texel.r < 0.5) discard;
            color = vec4(gl_FrontFacing ? vec3(1, 0.8, 0.3) * (0.7 + 0.3 * normal.y) : vec3(0.5, 0.3, 0.1), 1);
        }
      uniforms:
        blocks: {checker: {squares: 4, solid: true, colors: [black, white]}, filter: nearest}
  bubble:
    alpha_mode: blend
    program:
      fragment: |
        #version 330
        in vec3 position, normal;
        uniform vec3 camera_position;
        out vec4 color;
        void main() {
            float rim = 1 - abs(dot(normalize(normal), normalize(camera_position - position)));
            color = vec4(0.4, 0.8, 1, 0.1 + 0.9 * rim * rim);
        }
objects:
  - {mesh: {shape: sphere}, material: mirror, translate: [-2.3, 0, 0]}
  - {mesh: {shape: sphere}, material: carved}
  - {mesh: {shape: sphere}, material: bubble, translate: [2.3, 0, 0]}
  - {mesh: {shape: plane}, scale: 9, translate: [0, -1, 0]}
