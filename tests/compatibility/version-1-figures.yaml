version: 1
studio: true
image: {width: 240, height: 150}
camera: {position: [1, 2, 4], distortion: [-0.3, 0.1, 0.01, -0.02, 0]}
sections: [{normal: [1, 0, 0], offset: 0.6, color: white}]
scalars: {name: y, colormap: coolwarm, range: [-0.5, 0.5], legend: true, nan_color: black, title: Height}
labels: [{text: Top, position: [0, 1, 0]}]
dimensions: false
objects:
  - {mesh: {shape: sphere}}
  - {mesh: {positions: [[-2, 0, 0], [-1, -1, 0], [-1, 1, 0]], triangles: [[0, 1, 2]], scalars: [1, 2, 3]}}
