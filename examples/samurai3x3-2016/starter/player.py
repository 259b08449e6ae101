"""A starter player for samurai3x3-2016.

Each turn it orders the samurai, the step and the occupy that paint the most cells, or a walk at
random if there is nothing to paint. It never hides or dodges.
"""

import os
import random
import sys
from typing import NamedTuple

Cell = tuple[int, int]

SIZE = 15
HOMES = [(0, 0), (0, 7), (7, 0), (14, 14), (14, 7), (7, 14)]

# An action's code is one of these plus a direction: 0 south, 1 east, 2 north or 3 west.
OCCUPY, MOVE = 1, 5

# What the spear, the swords and the axe hit when facing south.
SHAPES = [
    [(0, 1), (0, 2), (0, 3), (0, 4)],
    [(0, 1), (0, 2), (1, 0), (1, 1), (2, 0)],
    [(-1, -1), (-1, 0), (-1, 1), (0, 1), (1, -1), (1, 0), (1, 1)],
]


def read_line() -> list[int]:
    """The integers of the next line. Exits at the end of the input."""
    line = sys.stdin.readline()
    if not line:
        sys.exit(0)
    return [int(word) for word in line.split()]


class Samurai(NamedTuple):
    x: int
    y: int
    done: int
    hidden: int
    cure: int


class Turn:
    """The turn information."""

    def __init__(self) -> None:
        [self.number] = read_line()
        # The own army first, by weapon, then the enemy. One that is not seen is at (-1, -1).
        self.samurai = [Samurai(*read_line()) for _ in range(6)]
        # By [y][x]: 0-2 ours, 3-5 theirs, 8 nobody's, 9 unseen.
        self.owners = [read_line() for _ in range(SIZE)]


def towards(start: Cell, offset: Cell, direction: int) -> Cell:
    """The cell at `offset` from `start`, with the offset turned from south to `direction`."""
    dx, dy = offset
    for _ in range(direction):
        dx, dy = dy, -dx
    return start[0] + dx, start[1] + dy


def is_paintable(cell: Cell) -> bool:
    x, y = cell
    return 0 <= x < SIZE and 0 <= y < SIZE and cell not in HOMES


def is_free(turn: Turn, cell: Cell) -> bool:
    return is_paintable(cell) and all((other.x, other.y) != cell for other in turn.samurai)


def gain(turn: Turn, weapon: int, start: Cell, direction: int) -> int:
    """How many cells an occupy would add to the army's territory."""
    cells = (towards(start, offset, direction) for offset in SHAPES[weapon])
    return sum(is_paintable((x, y)) and turn.owners[y][x] >= 3 for x, y in cells)


def choose(turn: Turn) -> list[int]:
    """A weapon and its action codes."""
    plans = []
    for weapon, me in enumerate(turn.samurai[:3]):
        if me.done or me.cure:
            continue
        for step in range(4):
            start = towards((me.x, me.y), (0, 1), step)
            if not is_free(turn, start):
                continue
            plans.append((0, [weapon] + [MOVE + step] * 3))
            for direction in range(4):
                if cells := gain(turn, weapon, start, direction):
                    plans.append((cells, [weapon, MOVE + step, OCCUPY + direction]))
    if not plans:
        return [-1]  # No such weapon: the turn passes, and no samurai becomes done.
    most = max(cells for cells, _ in plans)
    return random.choice([order for cells, order in plans if cells == most])


def main() -> None:
    random.seed(int(os.environ.get("SHIAI_SEED", "0")))
    read_line()  # The side, 0 or 1.
    print(0, flush=True)  # A reply that stays in a buffer is a timeout.
    while True:
        print(*choose(Turn()), 0, flush=True)


if __name__ == "__main__":
    main()
