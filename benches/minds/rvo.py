"""Prints the seconds that RVO2 takes over the streams. Each line of the input is an agent's x, y and way east."""

import importlib
import sys
import time

TICKS = 300


def main() -> None:
    simulator = importlib.import_module("pyrvo").RVOSimulator()
    simulator.set_time_step(1 / 60)
    # Sight, neighbours, the two horizons, the radius with its margin, and the speed.
    simulator.set_agent_defaults(60, 12, 1, 1, 6, 100)
    for line in sys.stdin:
        x, y, way = map(float, line.split())
        simulator.set_agent_pref_velocity(simulator.add_agent((x, y)), (100 * way, 0))
    started = time.perf_counter()
    for _ in range(TICKS):
        simulator.do_step()
    print(time.perf_counter() - started)


if __name__ == "__main__":
    main()
