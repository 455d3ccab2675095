# The shadows of a point light.
extends: light-point.yaml
shadows: {softness: 3}
