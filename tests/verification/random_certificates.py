"""True certificates with random trees, which use every rule under both payment rules, and ways to alter them."""

from dataclasses import replace
from fractions import Fraction
from random import Random

import bcap
from verification.campaign.cases import auction_of, random_auction
from verification.certificate import Award, Branch, Duals, Parts, Prices, digest
from verification.rules.accounts import Accounts
from verification.rules.duals import DualReader
from verification.rules.tree import TreeWalk


def without_a_tree(auction):
    """LP1's optimum and its rounding. Without discounts, a bidder that would go over its budget gets nothing."""
    budgets = dict(zip(auction.bidders, auction.budgets, strict=True))
    caps = tuple(bid.cap * (auction.discounts or bid.price <= budgets[bid.bidder]) for bid in auction.bids())
    solved = bcap.solve(replace(auction, caps=caps, discounts=True), "chord").certificate
    prices, spend = {bid[:2]: bid.price for bid in auction.bids()}, dict.fromkeys(budgets, 0)
    for bidder, item, quantity in solved.allocation:
        spend[bidder] += prices[bidder, item] * quantity
    served = {name for name in budgets if auction.discounts or spend[name] <= budgets[name]}
    payments = {name: paid * (name in served) for name, paid in solved.payments.items()}
    return replace(
        solved,
        auction_digest=digest(auction),
        method="given",
        discounts=auction.discounts,
        allocation=tuple(award for award in solved.allocation if award.bidder in served),
        payments=payments,
        revenue=sum(payments.values(), Fraction(0)),
    )


def with_tree(auction, certificate, tree):
    """The certificate with this tree, and the bound that Python finds for it."""
    reader = DualReader(accounts := Accounts(auction, certificate.grid))
    region = reader.whole_auction(certificate.duals, "duals")
    steps = TreeWalk(reader).bound(tree, region)[0] if tree else accounts.round_down(region.bound())
    return replace(certificate, tree=tuple(tree), upper_bound=steps * accounts.unit)


def knapsack_auction(random):
    """Many units to a budget, so that a bidder's best bundle takes a search."""
    stock = [random.randint(1, 12) for _ in range(random.randint(3, 7))]
    bidders = range(random.randint(1, 3))
    bids = [(i, j, random.randint(5, 40)) for i in bidders for j in range(len(stock)) if random.randrange(5)]
    return auction_of([random.randint(30, 300) for _ in bidders], stock, bids)


def with_a_wide_gap(auction):
    """Two more bidders, who lift LP1 so far above a subtree of theirs that any tree for the others stays below it."""
    step, i, j = 10**60, len(auction.bidders), len(auction.items)
    bids = zip(auction.bid_bidder, auction.bid_item, auction.prices, auction.caps, strict=True)
    budgets, bids = [*auction.budgets, 3 * step, 3 * step], [*bids, (i, j, 2 * step), (i + 1, j, 2 * step)]
    wide = auction_of(budgets, [*auction.stock, 3], bids).with_discounts(auction.discounts)
    return wide, Duals(dict.fromkeys(wide.bidders[i:]), {wide.items[j]: Fraction(step)})


def random_tree(random, auction, root):
    caps, number = Accounts(auction).caps, {name: i for i, name in enumerate(auction.bidders)}
    dearest = {item: max((b.price for b in auction.bids() if b.item == item), default=1) for item in auction.items}

    def dual(name):
        return random.choice([None, None, None, root.bidders[name], Fraction(random.randint(0, most), 6)])

    def price(name):
        return random.choice([root.items[name], dearest[name] * Fraction(random.randint(0, 17), 16)])

    def duals(present):
        bidders, items = random.choice([0, 0.4, 1]), random.choice([0, 0.4, 1])
        return Duals(
            {name: dual(name) for name in present if random.random() < bidders},
            {name: price(name) for name in auction.items if random.random() < items},
        )

    def subtree(present, ranges, depth):
        kind = random.choice(["leaf", "split", "split", "split", "prices", "parts"]) if depth else "leaf"
        here = {number[name] for name in present}
        open_bids = [k for k, (low, high) in ranges.items() if low < high and auction.bid_bidder[k] in here]
        if kind == "split" and open_bids:
            low, high = ranges[k := random.choice(open_bids)]
            yield Branch(*auction.bid(k)[:2], at_most := random.randrange(low, high), at_most + 1)
            yield from subtree(present, {**ranges, k: (low, at_most)}, depth - 1)
            yield from subtree(present, {**ranges, k: (at_most + 1, high)}, depth - 1)
        elif kind == "prices":
            yield Prices(duals(present))
            yield from subtree(present, ranges, depth - 1)
        elif kind == "parts":
            parts = [[] for _ in range(random.randint(1, 3))]
            for name in random.sample(present, len(present)):
                random.choice(parts).append(name)
            yield Parts(parts)
            for part in parts:
                yield from subtree(part, ranges, depth - 1)
        else:
            yield duals(present)

    most = 6 if auction.discounts else 12
    ranges = {k: (0, cap) for k, cap in enumerate(caps)}
    return [Prices(duals(auction.bidders)), *subtree(auction.bidders, ranges, random.randint(0, 5))]


def true_certificate(case):
    """An auction and a certificate that the Python checker accepts. Odd cases have no discounts."""
    random = Random(case)
    auction = random_auction(8, case) if random.randrange(3) else knapsack_auction(random)
    auction = auction.with_discounts(case % 2 == 0)
    plain = without_a_tree(auction)
    tree = random_tree(random, auction, plain.duals) if random.randrange(10) else []
    keeps_grid = random.randrange(3)
    certificate = with_tree(auction, plain if keeps_grid else replace(plain, grid=None), tree)
    if certificate.upper_bound <= certificate.lp_bound:
        return auction, certificate
    wide, leaf = with_a_wide_gap(auction)
    plain, tree = without_a_tree(wide), [Parts([list(leaf.bidders), auction.bidders]), leaf, *tree]
    return wide, with_tree(wide, plain if keeps_grid else replace(plain, grid=None), tree)


def altered(random, auction, certificate):
    """Change one thing that both checkers look at. Some changes leave the certificate true."""
    grid = certificate.grid or Fraction(1, 3)
    step = random.choice([1, -1, Fraction(1, 2), Fraction(-1, 10**20), grid, -grid])
    bidder, item = (random.choice([*names, "stranger"]) for names in (auction.bidders, auction.items))

    def nudged(values, name):
        without = {key: value for key, value in values.items() if key != name}
        return random.choice([without, *[{**values, name: (values.get(name) or 0) + step}] * 3])

    def nudged_duals(duals):
        bidders, items = duals
        bundled = Duals({**bidders, bidder: None}, items)
        return random.choice([Duals(nudged(bidders, bidder), items), Duals(bidders, nudged(items, item)), bundled])

    def one_changed(entries, changes):
        k = random.randrange(len(entries))
        return (*entries[:k], *random.choice([[], [entries[k]] * 2, *changes(entries[k]) * 2]), *entries[k + 1 :])

    def award_changes(award):
        return [[award._replace(quantity=award.quantity + step)], [award, Award(bidder, item, random.randint(0, 1))]]

    def node_changes(node):
        if isinstance(node, Branch):
            moved = node._replace(at_least=node.at_least + step)
            return [[moved], [moved._replace(at_most=node.at_most + step)], [node._replace(bidder=bidder)]]
        if isinstance(node, Parts):
            first, *rest = node.parts
            removed = [[name for name in part if name != bidder] for part in node.parts]
            choices = [[*first, bidder], *rest], removed, [[*removed[0], bidder], *removed[1:]], []
            return [[Parts(parts)] for parts in choices]
        return [[Prices(nudged_duals(node.prices)) if isinstance(node, Prices) else nudged_duals(node)]]

    changes = {
        **dict.fromkeys(["revenue", "lp_bound", "upper_bound", "grid"], lambda figure: (figure or 0) + step),
        **dict.fromkeys(["allocation", "lp_solution"], lambda awards: one_changed(awards, award_changes)),
        "payments": lambda payments: nudged(payments, bidder),
        "duals": nudged_duals,
        "tree": lambda tree: one_changed(tree, node_changes),
    }
    field = random.choice([field for field in [*changes, *["tree"] * 7] if getattr(certificate, field) != ()])
    return replace(certificate, **{field: changes[field](getattr(certificate, field))})


def lowered(certificate):
    return replace(certificate, upper_bound=certificate.upper_bound - (certificate.grid or Fraction(1, 10**20)))


def python_accepts(auction, certificate):
    try:
        bcap.check(auction, certificate)
    except bcap.Rejected:
        return False
    return True
