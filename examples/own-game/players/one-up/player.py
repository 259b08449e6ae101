"""Bids one more than the prize. It gives up the best prize, for its lowest card."""

import sys

_, cards, _ = input().split()
for line in sys.stdin:
    word, *numbers = line.split()
    if word == "prize":
        print(int(numbers[0]) % int(cards) + 1, flush=True)
