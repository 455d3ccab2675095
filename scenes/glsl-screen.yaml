# A fragment shader over the whole image.
extends: shaders/ripples.frag
image: {width: 320, height: 200}
time: 1
