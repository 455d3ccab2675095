# Inherited transforms and styles, a mirror, and culling.
extends: common/stage.yaml
objects:
  - material: copper
    cull: back
    rotate: [20, 0, 1, 0]
    children:
      - &arm
        translate: [1.2, 0, 0]
        rotate: [-25, 0, 0, 1]
        children:
          - {mesh: {shape: cylinder}, scale: [0.4, 1.2, 0.4]}
          - {mesh: {shape: box}, translate: [0.8, 1, 0], scale: 0.45, material: jade, cull: front}
      - {scale: [-1, 1, 1], children: [*arm]}
