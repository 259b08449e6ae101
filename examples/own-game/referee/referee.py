"""The referee of Goofspiel, a card game of sealed bids for two to eight players.

Each player holds the cards 1 to N. The prizes 1 to N come up in a random order, and for each every
player bids a card, which is then gone. The highest bid scores the prize. If it is tied, none does.

| A player gets  | Meaning                                            | It replies |
|----------------|----------------------------------------------------|------------|
| `start N SEAT` | The number of cards, and its own seat from 0.      |            |
| `prize P`      | The prize that is up.                              | A card     |
| `bids B B ...` | What each seat bid for it; 0 for one that is out.  |            |

docs/own-game.md has the protocol between this program and shiai.
"""

import json
import random
import sys
from dataclasses import dataclass
from typing import Any

# What `[rules]` in a tournament file may change.
DEFAULTS = {"cards": 13, "start_ms": 5000, "bid_ms": 500}


def command(do: str, **arguments: object) -> None:
    print(json.dumps({"do": do, **arguments}), flush=True)


def receive() -> Any:
    return json.loads(sys.stdin.readline())


@dataclass
class Player:
    seat: int
    hand: list[int]
    score: int = 0

    def send(self, *words: object) -> None:
        command("send", seat=self.seat, text=" ".join(map(str, words)) + "\n")

    def bid(self, limit_ms: int) -> int:
        """The card that it plays, or 0 if it is out."""
        command("await", seat=self.seat, limit_ms=limit_ms)
        reply: str | None = receive()["reply"]
        if reply is None:
            return 0
        # Compared as text, so that no reply can make the referee crash.
        for card in self.hand:
            if reply.strip() == str(card):
                self.hand.remove(card)
                return card
        command("reject", reason=f"{reply[:40]!r} is not a card in its hand")
        return 0


def draw(headline: str, players: list[Player], cards: int) -> None:
    lines = [headline, "", "seat  score  hand"]
    for player in players:
        hand = (card if card in player.hand else "." for card in range(1, cards + 1))
        lines.append(f"{player.seat:4}  {player.score:5} " + "".join(f"{c:>3}" for c in hand))
    command("frame", text="\n".join(lines))


def main() -> None:
    start = receive()
    settings = DEFAULTS | start["settings"]
    for key, value in settings.items():
        if key not in DEFAULTS or not isinstance(value, int) or value < 1:
            sys.exit(f"bad setting {key}: {', '.join(DEFAULTS)} are whole numbers from 1")
    cards = settings["cards"]
    deck = range(1, cards + 1)
    # Python promises the same random() in every version, which it does not for shuffle().
    chance = random.Random(start["seed"])
    prizes = sorted(deck, key=lambda _: chance.random())

    players = [Player(seat, list(deck)) for seat in range(start["players"])]
    for player in players:
        player.send("start", cards, player.seat)
    draw(f"{cards} prizes to win", players, cards)
    for number, prize in enumerate(prizes):
        for player in players:
            player.send("prize", prize)
        # A program starts up on its first clock.
        limit_ms = settings["bid_ms"] + (settings["start_ms"] if number == 0 else 0)
        bids = [player.bid(limit_ms) for player in players]
        for player in players:
            player.send("bids", *bids)
        taker, best = "nobody", max(bids)
        if best > 0 and bids.count(best) == 1:
            players[bids.index(best)].score += prize
            taker = f"seat {bids.index(best)}"
        draw(f"bids of {', '.join(map(str, bids))}: {taker} takes {prize}", players, cards)
    command("finish", scores=[player.score for player in players])


if __name__ == "__main__":
    main()
