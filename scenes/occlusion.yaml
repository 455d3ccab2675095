# Ambient occlusion alone.
extends: common/still-life.yaml
occlusion: {radius: 0.15}
lighting: {ambient: 0.95}
lights: []
