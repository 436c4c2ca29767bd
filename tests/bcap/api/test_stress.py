import json
import os
import signal
import sys
from fractions import Fraction

import pytest

import bcap
from bcap.solving import examination
from reference import figure1
from verification.campaign.cases import smallest_auctions


def test_a_campaign_reaches_every_transformation_and_gives_one_result_for_a_seed(cli):
    one, two = (cli("stress", "--count", 1500, "--jobs", jobs, "--json") for jobs in (1, 2))
    found = json.loads(one.out)
    assert (one.status, found["auctions"], found["violations"], one.out) == (0, 1500, 0, two.out)
    assert {"indirect purchase", "cycle elimination", "item exchange", "bidder exchange"} < found["counts"].keys()
    assert list(found["worst"]) == ["paper", "chord", "best", "optimal"]
    assert 0.618 < Fraction(found["worst"]["paper"]["ratio"]) < 0.75 <= Fraction(found["worst"]["chord"]["ratio"])


def test_the_exhaustive_campaign_lists_each_auction_once():
    assert len(set(smallest_auctions())) == len(smallest_auctions()) == 61_760
    tally = bcap.stress(300, exhaustive=True)
    assert (tally.counts["optima confirmed by brute force"], tally.failures) == (300, [])


def test_a_failure_is_shrunk_saved_and_replayed(cli, monkeypatch, write):
    monkeypatch.setattr(figure1, "at_most_p_of", lambda value, budget: 2 * value <= budget)
    earlier = write("stress-failure-1.json", "kept")
    status, out, _ = cli("stress", "--count", 300, "--jobs", 1)
    assert (status, "saved as stress-failure-2.json" in out, earlier.read_text()) == (1, True, "kept")
    assert len(bcap.load_auction("stress-failure-2.json").prices) <= 3
    assert "Invariant 2 is violated" in cli("solve", "stress-failure-2.json").err


def test_brute_force_is_a_check_that_can_fail(monkeypatch):
    monkeypatch.setattr(examination, "brute_force", lambda _: Fraction(-1))
    assert bcap.stress(1).failures[0].reason.startswith("Disagreement: the optimum is -1")


def test_a_dask_cluster_gives_the_same_result_with_a_worker_killed_midway():
    distributed = pytest.importorskip("distributed", reason="the optional extra `cluster` is not installed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **options) as cluster:
        victim, killed = next(iter(cluster.workers.values())).pid, []

        def kill_once(done, count):
            if not killed and done >= count // 5:
                os.kill(victim, signal.SIGKILL)
                killed.append(done)

        tally = bcap.stress(1000, seed=7, scheduler=cluster.scheduler_address, on_progress=kill_once)
    assert killed == [200]
    assert tally == bcap.stress(1000, seed=7)


def test_without_dask_the_scheduler_option_says_what_to_install(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    status, _, err = cli("stress", "--scheduler", "tcp://127.0.0.1:1")
    assert (status, ".[cluster]" in err) == (2, True)
