# Near and far planes cut a two-sided object, through an off-axis frustum.
extends: common/stage.yaml
camera: {position: [0, 2, 5], frustum: [-2.2, 3.4, -2, 1.5], near: 4.2, far: 7}
lighting: {two_sided: true}
materials:
  lined: {preset: red-plastic, back: yellow-plastic}
objects:
  - {mesh: {shape: torus, thickness: 0.35}, scale: 2.4, material: lined}
