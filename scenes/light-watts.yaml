# A lamp of 500 watts, in linear light.
extends: common/still-life.yaml
image: {linear: true, exposure: 0.8}
lighting: {ambient: 0.02}
lights:
  - {type: point, position: [-1, 2, 2], watts: 500}
