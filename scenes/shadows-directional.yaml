# The shadows of a directional light.
extends: light-directional.yaml
shadows: {softness: 3}
