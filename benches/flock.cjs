// The benchmark's flock in Yuka, with its own three rules and its cell partitioning.
// Prints nanoseconds an agent-tick, and mean neighbours.

const yuka = require("yuka");

const [COUNT, TICKS, WORLD, RANGE] = [10000, 40, 2558, 50];
const manager = new yuka.EntityManager();
// Yuka tests every cell in each query, so it does best with cells larger than the range.
const across = 18;
manager.spatialIndex = new yuka.CellSpacePartitioning(WORLD, 10, WORLD, across, 1, across);

const rules = [new yuka.SeparationBehavior(), new yuka.AlignmentBehavior(), new yuka.CohesionBehavior()];
rules[0].weight = 1.5;
for (let i = 0; i < COUNT; i++) {
  const boid = new yuka.Vehicle();
  const bearing = 2 * Math.PI * Math.random();
  Object.assign(boid, { maxSpeed: 120, maxForce: 240, updateNeighborhood: true, neighborhoodRadius: RANGE });
  boid.position.set(WORLD * (Math.random() - 0.5), 0, WORLD * (Math.random() - 0.5));
  boid.velocity.set(120 * Math.cos(bearing), 0, 120 * Math.sin(bearing));
  rules.forEach((rule) => boid.steering.add(rule));
  manager.add(boid);
}

/** @type {(x: number) => number} */
const wrapped = (x) => x - WORLD * Math.round(x / WORLD);

/** @type {() => number} */
function tick() {
  manager.update(1 / 60);
  let met = 0;
  for (const { position, neighbors } of manager.entities) {
    position.set(wrapped(position.x), 0, wrapped(position.z));
    met += neighbors.length;
  }
  return met;
}

for (let i = 0; i < 5; i++) tick();
let met = 0;
const began = process.hrtime.bigint();
for (let i = 0; i < TICKS; i++) met += tick();
console.log(Number(process.hrtime.bigint() - began) / (COUNT * TICKS), met / (COUNT * TICKS));
