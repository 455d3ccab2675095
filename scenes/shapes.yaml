# Every built-in shape.
extends: common/stage.yaml
camera: {position: [0, 7, 10], fov: 26}
materials:
  chequered: {preset: white-plastic, texture: {checker: {squares: 8, colors: [white, tomato]}}}
objects:
  - material: chequered
    children:
      - {mesh: {shape: box}, translate: [-3.15, 0, -1.7], scale: 0.75}
      - {mesh: {shape: sphere}, translate: [-1.05, 0, -1.7], scale: 0.75}
      - {mesh: {shape: cylinder}, translate: [1.05, 0, -1.7], scale: 0.75}
      - {mesh: {shape: cone}, translate: [3.15, 0, -1.7], scale: 0.75}
      - {mesh: {shape: plane}, translate: [-2.1, 0, 1.5], scale: 0.75}
      - {mesh: {shape: disk}, translate: [0, 0, 1.5], scale: 0.75}
      - {mesh: {shape: torus}, translate: [2.1, 0, 1.5], scale: 0.75}
