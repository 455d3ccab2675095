# A section, dimensions and a label.
version: 1
studio: true
image: {width: 400, height: 280, background: white}
sections: [{normal: [0, 0, 1], offset: 0}]
dimensions: true
labels: [{text: "Ø 0.6", position: [0.7, 0, 0]}]
objects:
  - {mesh: {shape: torus, thickness: 0.3}, material: steel}
  - {mesh: {shape: cone}, scale: [0.35, 0.6, 0.35], material: blue-plastic}
