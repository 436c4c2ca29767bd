"""bcap lemmas"""

import json
from argparse import ArgumentParser, Namespace

from bcap.commands.options import add_json
from bcap.views.text import columns
from verification.paper.symbolic import GROUPS


def configure(parser: ArgumentParser) -> None:
    add_json(parser)


def run(arguments: Namespace) -> int:
    verdicts = {group.__name__: {lemma.claim: lemma.holds() for lemma in group()} for group in GROUPS}
    failed = [claim for group in verdicts.values() for claim, holds in group.items() if not holds]
    if arguments.json:
        print(json.dumps(verdicts))
    else:
        rows = [(name, f"{sum(group.values())} of {len(group)} hold") for name, group in verdicts.items()]
        print(*columns(rows), *(f"FAILS: {claim}" for claim in failed), sep="\n")
    return int(bool(failed))
