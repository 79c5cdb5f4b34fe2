// Run as a program: prints the milliseconds that naive G-MTMI takes on a scenario file, with the graph's building.
import { buildGraph } from "../../controller/planner/graph.js";
import { naiveGreedy } from "../../controller/planner/naive-greedy.js";
import { networkOf } from "../../controller/planner/network.js";
import { readScenario } from "../../shared/scenario/read.js";

const scenario = await readScenario(process.argv[2]);
const started = performance.now();
naiveGreedy(buildGraph(networkOf(scenario)), scenario.sessions[0]);
console.log(performance.now() - started);
