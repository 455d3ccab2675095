# Every named material.
extends: common/stage.yaml
camera: {position: [0, 0, 9], ortho: [-4, 4, -2.5, 2.5]}
objects:
  - {mesh: {shape: sphere}, translate: [-3, 1.8, 0], scale: 0.56, material: white-plastic}
  - {mesh: {shape: sphere}, translate: [-1.5, 1.8, 0], scale: 0.56, material: black-plastic}
  - {mesh: {shape: sphere}, translate: [0, 1.8, 0], scale: 0.56, material: red-plastic}
  - {mesh: {shape: sphere}, translate: [1.5, 1.8, 0], scale: 0.56, material: green-plastic}
  - {mesh: {shape: sphere}, translate: [3, 1.8, 0], scale: 0.56, material: blue-plastic}
  - {mesh: {shape: sphere}, translate: [-3, 0.6, 0], scale: 0.56, material: yellow-plastic}
  - {mesh: {shape: sphere}, translate: [-1.5, 0.6, 0], scale: 0.56, material: rubber}
  - {mesh: {shape: sphere}, translate: [0, 0.6, 0], scale: 0.56, material: clay}
  - {mesh: {shape: sphere}, translate: [1.5, 0.6, 0], scale: 0.56, material: porcelain}
  - {mesh: {shape: sphere}, translate: [3, 0.6, 0], scale: 0.56, material: pearl}
  - {mesh: {shape: sphere}, translate: [-3, -0.6, 0], scale: 0.56, material: jade}
  - {mesh: {shape: sphere}, translate: [-1.5, -0.6, 0], scale: 0.56, material: ruby}
  - {mesh: {shape: sphere}, translate: [0, -0.6, 0], scale: 0.56, material: obsidian}
  - {mesh: {shape: sphere}, translate: [1.5, -0.6, 0], scale: 0.56, material: gold}
  - {mesh: {shape: sphere}, translate: [3, -0.6, 0], scale: 0.56, material: silver}
  - {mesh: {shape: sphere}, translate: [-3, -1.8, 0], scale: 0.56, material: copper}
  - {mesh: {shape: sphere}, translate: [-1.5, -1.8, 0], scale: 0.56, material: brass}
  - {mesh: {shape: sphere}, translate: [0, -1.8, 0], scale: 0.56, material: bronze}
  - {mesh: {shape: sphere}, translate: [1.5, -1.8, 0], scale: 0.56, material: steel}
  - {mesh: {shape: sphere}, translate: [3, -1.8, 0], scale: 0.56, material: chrome}
