# The shadows of a spot light.
extends: light-spot.yaml
shadows: {softness: 3}
