# Two streams on a farm whose nodes have two radios each. Try `immucast plan examples/limits.yaml --full`.
version: 1
radios: 2
interferenceHops: 2
channels:
  - { id: 36, capacityKbps: 5000 }
  - { id: 40, capacityKbps: 5000 }
  - { id: 52, capacityKbps: 5000 }
nodes:
  - { id: mast, x: 0, y: 0, radios: 3 }
  - { id: barn, x: 300, y: 0 }
  - { id: silo, x: 600, y: 0 }
  - { id: mill, x: 0, y: 300 }
  - { id: school, x: 300, y: 300 }
  - { id: pump, x: 600, y: 300, radios: 1 }
links:
  - { from: mast, to: barn, delivery: 0.99 }
  - { from: mast, to: mill, delivery: 0.98 }
  - { from: mast, to: school, delivery: 0.7 }
  - { from: barn, to: silo, delivery: 0.95 }
  - { from: barn, to: school, delivery: 0.93 }
  - { from: mill, to: school, delivery: 0.96 }
  - { from: school, to: pump, delivery: 0.9 }
  - { from: silo, to: pump, delivery: 0.97 }
primaryUsers:
  - { id: radar, channel: 52, covers: [mast, barn, silo], weight: 0.2 }
  - { id: camera, channel: 36, covers: [school, pump] }
  - { id: hotspot, channel: 40, covers: [mill, barn], weight: 3 }
sessions:
  - { id: video, source: mast, receivers: [silo, mill, school], rateKbps: 1920, minDelivery: 0.9, priority: 1 }
  - { id: alarms, source: pump, receivers: [mast, barn], rateKbps: 64, maxHops: 3 }
