"""A seeded hill climb towards the auction on which Fig. 1 earns the least share of LP1."""

from dataclasses import replace
from fractions import Fraction
from random import Random

from bcap import Auction, solve
from bcap.formats.auction_json import auction_text
from verification.campaign.cases import auction_of, shrink

STARTS, STEPS, TOP = 30, 1000, 1000


def share(auction: Auction) -> Fraction:
    result = solve(auction, "paper")
    return result.revenue / result.lp_bound if result.lp_bound else Fraction(1)


def climb(random: Random) -> Auction:
    bidders, stock = random.randint(1, 3), [random.randint(1, 2) for _ in range(random.randint(1, 3))]
    bids = [(i, j, random.randint(1, TOP)) for i in range(bidders) for j in range(len(stock))]
    auction = auction_of([random.randint(1, TOP) for _ in range(bidders)], stock, bids)
    lowest = share(auction)
    for _ in range(STEPS):
        money = [*auction.budgets, *auction.prices]
        k, reach = random.randrange(len(money)), random.choice((2, 20, TOP))
        money[k] = Fraction(min(TOP, max(0, int(money[k]) + random.randint(-reach, reach))))
        nearby = replace(auction, budgets=tuple(money[:bidders]), prices=tuple(money[bidders:]))
        if (found := share(nearby)) <= lowest:
            auction, lowest = nearby, found
    return auction


def main() -> None:
    worst = min((climb(Random(start)) for start in range(STARTS)), key=share)
    lowest = share(worst)
    worst = shrink(worst, lambda auction: share(auction) <= lowest)
    print(f"Fig. 1 earns {share(worst)} = {float(share(worst)):.9f} of LP1 on\n{''.join(auction_text(worst))}")


if __name__ == "__main__":
    main()
