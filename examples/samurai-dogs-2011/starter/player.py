"""A starter player for samurai-dogs-2011.

Its samurai walks to the nearest bonus and keeps out of the enemy dogs' reach. Its dog chases the
nearest enemy samurai, and goes home with any loot. Neither makes use of a shogun's powers.
"""

import os
import random
import sys
from collections import deque

Cell = tuple[int, int]

STEPS = {"RIGHT": (1, 0), "UP": (0, -1), "LEFT": (-1, 0), "DOWN": (0, 1)}
NORMAL, INVISIBLE, SHOGUN = range(3)


def read_line() -> str:
    """The next line. Exits at the end of the input."""
    return sys.stdin.readline().rstrip("\n") or sys.exit(0)


def read_integers() -> list[int]:
    return [int(word) for word in read_line().split()]


class Figure:
    """A samurai or a dog. An invisible enemy is at (-1, -1)."""

    def __init__(self) -> None:
        self.points, x, y, self.facing, *rest = read_integers()
        self.cell = (x, y)
        self.state, self.timer = rest or (NORMAL, 0)


class Frame:
    """One message."""

    def __init__(self) -> None:
        [self.remaining] = read_integers()
        [seat] = read_integers()
        _width, height = read_integers()
        # Spaces are cells, so a row must be read as a line, not as words.
        self.cells = {(x, y): mark for y in range(height) for x, mark in enumerate(read_line())}
        figures = [Figure() for _ in range(8)]
        self.enemy_samurai, self.enemy_dogs = figures[0::2], figures[1::2]
        self.samurai, self.dog = self.enemy_samurai.pop(seat), self.enemy_dogs.pop(seat)


def neighbours(cell: Cell) -> list[tuple[str, Cell]]:
    return [(order, (cell[0] + dx, cell[1] + dy)) for order, (dx, dy) in STEPS.items()]


def walk(frame: Frame, start: Cell, goals: set[Cell], barred: set[Cell]) -> str:
    """The first step towards the nearest goal, or any open step if none can be reached."""
    free = {cell for cell, mark in frame.cells.items() if mark != "*"} - barred - {start}
    steps = [(order, cell) for order, cell in neighbours(start) if cell in free]
    random.shuffle(steps)
    queue = deque(steps)
    while queue:
        order, cell = queue.popleft()
        if cell in goals:
            return order
        for _, beyond in neighbours(cell):
            if beyond in free:
                free.remove(beyond)
                queue.append((order, beyond))
    return steps[0][0] if steps else "NONE"


def steer_samurai(frame: Frame) -> str:
    barred = {enemy.cell for enemy in frame.enemy_samurai}
    for dog in frame.enemy_dogs:
        barred |= {dog.cell, *(cell for _, cell in neighbours(dog.cell))}
    bonuses = {cell for cell, mark in frame.cells.items() if mark in "sbp"}
    return walk(frame, frame.samurai.cell, bonuses, barred)


def steer_dog(frame: Frame) -> str:
    prey = {enemy.cell for enemy in frame.enemy_samurai if enemy.state == NORMAL}
    goals = {frame.samurai.cell} if frame.dog.points else prey
    return walk(frame, frame.dog.cell, goals, {dog.cell for dog in frame.enemy_dogs})


def main() -> None:
    random.seed(int(os.environ.get("SHIAI_SEED", "0")))
    while True:
        frame = Frame()
        order = steer_dog(frame) if frame.remaining % 2 else steer_samurai(frame)
        print(order, flush=True)  # A reply that stays in a buffer is a timeout.


if __name__ == "__main__":
    main()
