"""Bids any card in its hand."""

import os
import random
import sys

random.seed(int(os.environ.get("SHIAI_SEED", "0")))
_, cards, _ = input().split()
hand = list(range(1, int(cards) + 1))
random.shuffle(hand)
for line in sys.stdin:
    if line.startswith("prize"):
        print(hand.pop(), flush=True)  # A reply that stays in a buffer is a timeout.
