"""A starter player for dighere-2019. It runs twice in a game: as a samurai and as a dog.

The dog steps on any treasure that it senses, which makes it known to everyone. The samurai walks
to the nearest known treasure and digs it up, plugging holes on the way.
"""

import os
import random
import sys
from collections import deque

Cell = tuple[int, int]

# A plan is STAY, or one of the others plus a direction.
STAY, MOVE, DIG, PLUG = -1, 0, 8, 16

# By direction. A samurai may use only the even ones.
OFFSETS = [(0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0), (1, 1)]


def read_line() -> list[int]:
    """The integers of the next line. Exits at the end of the input."""
    line = sys.stdin.readline()
    if not line:
        sys.exit(0)
    return [int(word) for word in line.split()]


def cells(numbers: list[int], stride: int = 2) -> list[Cell]:
    return list(zip(numbers[0::stride], numbers[1::stride]))


def read_treasures() -> dict[Cell, int]:
    numbers = read_line()[1:]
    return dict(zip(cells(numbers, 3), numbers[2::3]))


class State:
    """One message. Lists of four are by seat: red samurai, blue samurai, red dog, blue dog."""

    def __init__(self) -> None:
        [self.seat], [self.size], [self.step], [self.steps] = (read_line() for _ in range(4))
        self.holes = set(cells(read_line()[1:]))
        self.known = read_treasures()
        self.sensed = read_treasures()
        self.agents = cells(read_line())
        self.plans, self.actions, self.scores = (read_line() for _ in range(3))
        [self.remaining], [self.time_left_ms] = read_line(), read_line()

    def neighbours(self, cell: Cell) -> list[tuple[int, Cell]]:
        """The vacant cells that this agent could act on from `cell`, with their directions."""
        found = []
        for direction in range(0, 8, 2 if self.seat < 2 else 1):
            x, y = cell[0] + OFFSETS[direction][0], cell[1] + OFFSETS[direction][1]
            if 0 <= x < self.size and 0 <= y < self.size and (x, y) not in self.agents:
                found.append((direction, (x, y)))
        random.shuffle(found)
        return found


def samurai(state: State) -> int:
    """Searches breadth first, keeping with each cell the plan that starts the way to it."""
    here = state.agents[state.seat]
    first = {here: STAY}
    queue = deque([here])
    while queue:
        cell = queue.popleft()
        for direction, target in state.neighbours(cell):
            if target in first:
                continue
            kind = DIG if target in state.known else PLUG if target in state.holes else MOVE
            first[target] = kind + direction if cell == here else first[cell]
            if kind == DIG:
                return first[target]
            queue.append(target)
    return wander(state)


def dog(state: State) -> int:
    for direction, target in state.neighbours(state.agents[state.seat]):
        if target in state.sensed:
            return MOVE + direction
    return wander(state)


def wander(state: State) -> int:
    around = state.neighbours(state.agents[state.seat])
    return next((MOVE + direction for direction, cell in around if cell not in state.holes), STAY)


def main() -> None:
    random.seed(int(os.environ.get("SHIAI_SEED", "0")))
    while True:
        state = State()
        # Two agents that want the same cell would otherwise collide for ever.
        if state.plans[state.seat] != state.actions[state.seat] and random.random() < 0.5:
            plan = wander(state)
        else:
            plan = samurai(state) if state.seat < 2 else dog(state)
        print(plan, flush=True)  # A reply that stays in a buffer is a timeout.


if __name__ == "__main__":
    main()
