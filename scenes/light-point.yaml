# A point light.
extends: common/still-life.yaml
lights:
  - {type: point, position: [1.2, 1.2, 1.4], attenuation: [1, 0, 0.12], diffuse: 1.4, marker: true}
