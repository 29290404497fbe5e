// Runs the jobs in jobs.json, and posts what became of each. Firefox cannot be driven, so the page drives itself.

import { EthogramError, Simulation } from "ethogram";
import { gallery } from "ethogram/gallery";

/**
 * @typedef {object} Job
 * @property {string} name
 * @property {string} scene
 * @property {number} ticks
 * @property {Record<string, string>} [files] the gallery, if not given
 * @property {Record<string, string>} [cure] files to reload afterwards, before one more tick
 * @property {number[]} [save] to resume from
 *
 * @typedef {object} Outcome
 * @property {string[]} errors
 * @property {number} seconds that the slowest call took
 * @property {string} [hash]
 * @property {number[]} [save]
 * @property {string} [resumedHash] of that save, loaded again
 * @property {Record<string, number>} [measures] at the very end
 * @property {string} [crash] anything thrown that is not one of our diagnostics
 */

/** @param {Job} job */
async function perform({ scene, ticks, files: given, cure, save }) {
  /** @type {Outcome} */
  const outcome = { errors: [], seconds: 0 };
  const files = given ?? gallery;
  let began = performance.now();
  const lap = () => {
    outcome.seconds = Math.max(outcome.seconds, (performance.now() - began) / 1000);
    began = performance.now();
  };
  try {
    const simulation = await Simulation.load(scene, { files, save: save && Uint8Array.from(save) });
    simulation.on("log", (text, gravity) => gravity === "error" && outcome.errors.push(text));
    for (let tick = 0; tick < ticks; tick++) {
      lap();
      simulation.step();
    }
    lap();
    outcome.hash = simulation.hash;
    if (cure) {
      for (const [path, contents] of Object.entries(cure)) simulation.setFile(path, contents);
      simulation.reload();
      simulation.step();
    } else {
      const saved = simulation.save();
      outcome.save = Array.from(saved);
      if (given) outcome.resumedHash = (await Simulation.load(scene, { files, save: saved })).hash;
    }
    outcome.measures = simulation.getMeasures();
    simulation.dispose();
  } catch (error) {
    lap();
    if (error instanceof EthogramError && error.message.startsWith("error")) outcome.errors.push(error.message);
    else outcome.crash = String(error);
  }
  return outcome;
}

/** @type {unknown} */
const jobs = await (await fetch("jobs.json")).json();
/** @type {Record<string, Outcome>} */
const outcomes = {};
// So that the first job's time does not include compiling.
await Simulation.load("s.ron", { files: { "s.ron": "(agents: [])" } }).catch(() => undefined);
for (const job of /** @type {Job[]} */ (jobs)) outcomes[job.name] = await perform(job);
await fetch("outcomes", { method: "POST", body: JSON.stringify(outcomes) });
