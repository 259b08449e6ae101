"""A starter player for samurai3x3-2015.

Each turn it takes the step and the occupy that paint the most cells, or walks at random if there
is nothing to paint. It never hides or dodges.
"""

import os
import random
import sys

Cell = tuple[int, int]

# An action's code is one of these plus a direction: 0 south, 1 east, 2 north or 3 west.
OCCUPY, MOVE = 1, 5

# What the spear, the swords and the axe hit when facing south.
SHAPES = [
    [(0, 1), (0, 2), (0, 3), (0, 4)],
    [(0, 1), (0, 2), (1, 0), (1, 1), (2, 0)],
    [(-1, -1), (-1, 0), (-1, 1), (0, 1), (1, -1), (1, 0), (1, 1)],
]


def read_line() -> list[int]:
    """The integers of the next line that is no comment. Exits at the end of the input."""
    for line in sys.stdin:
        if not line.startswith("#"):
            return [int(word) for word in line.split()]
    sys.exit(0)


def read_lines(count: int) -> list[list[int]]:
    return [read_line() for _ in range(count)]


class Game:
    """The game information. Lists of six have the own army first, by weapon, then the enemy."""

    def __init__(self) -> None:
        self.turns, self.side, self.weapon, self.width, self.height, self.cure_period = read_line()
        self.homes = [(x, y) for x, y in read_lines(6)]
        self.ranks_and_totals = read_lines(6)

    def is_paintable(self, cell: Cell) -> bool:
        x, y = cell
        return 0 <= x < self.width and 0 <= y < self.height and cell not in self.homes


class Turn:
    """The turn information that follows the turn's number."""

    def __init__(self, game: Game) -> None:
        [self.cure] = read_line()
        # A status is 0 shown, 1 hidden or unseen, or -1 disqualified.
        self.samurai = [((x, y), status) for x, y, status in read_lines(6)]
        # By [y][x]: 0-2 ours, 3-5 theirs, 8 nobody's, 9 unseen.
        self.owners = read_lines(game.height)


def towards(start: Cell, offset: Cell, direction: int) -> Cell:
    """The cell at `offset` from `start`, with the offset turned from south to `direction`."""
    dx, dy = offset
    for _ in range(direction):
        dx, dy = dy, -dx
    return start[0] + dx, start[1] + dy


def is_free(game: Game, turn: Turn, cell: Cell) -> bool:
    if any(at == cell and status != 1 for at, status in turn.samurai):
        return False
    return game.is_paintable(cell) or cell == game.homes[game.weapon]


def gain(game: Game, turn: Turn, start: Cell, direction: int) -> int:
    """How many cells an occupy would add to the army's territory."""
    cells = (towards(start, offset, direction) for offset in SHAPES[game.weapon])
    return sum(game.is_paintable((x, y)) and turn.owners[y][x] >= 3 for x, y in cells)


def choose(game: Game, turn: Turn) -> list[int]:
    here, _ = turn.samurai[game.weapon]
    plans = []
    for step in range(4):
        start = towards(here, (0, 1), step)
        if not is_free(game, turn, start):
            continue
        plans.append((0, [MOVE + step] * 3))
        for direction in range(4):
            if cells := gain(game, turn, start, direction):
                plans.append((cells, [MOVE + step, OCCUPY + direction]))
    if not plans:
        return []
    most = max(cells for cells, _ in plans)
    return random.choice([codes for cells, codes in plans if cells == most])


def main() -> None:
    random.seed(int(os.environ.get("SHIAI_SEED", "0")))
    game = Game()
    print(0, flush=True)  # A reply that stays in a buffer is a timeout.
    while read_line() != [-1]:
        turn = Turn(game)
        codes = choose(game, turn) if turn.cure == 0 else []
        print(*codes, 0, flush=True)


if __name__ == "__main__":
    main()
