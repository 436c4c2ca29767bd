"""Version 2 as a user meets it: in the certificate file, and through the commands."""

import json
from dataclasses import replace

import pytest

import bcap
from bcap.formats.certificate_json import certificate_text, parse_certificate
from tests.verification.rules.cases import random_case
from tests.verification.rules.on_paper import EMPTY, FIRST, STRICT, STRICT_BY_LP, TWINS_BY_LP, VERSION_2, twins
from verification.certificate import Prices


def text_of(certificate):
    return "".join(certificate_text(certificate))


@pytest.mark.parametrize(("auction", "certificate"), VERSION_2.values(), ids=VERSION_2)
def test_each_rule_survives_the_file_and_needs_version_2(auction, certificate):
    text = text_of(certificate)
    assert parse_certificate(text) == certificate
    assert bcap.check(auction, parse_certificate(text)).upper_bound == certificate.upper_bound
    assert json.loads(text)["format"] == "bcap-certificate/2"
    with pytest.raises(bcap.InputError, match="need 'bcap-certificate/2'"):
        parse_certificate(text.replace("certificate/2", "certificate/1"))


def test_a_random_tree_survives_the_file_in_version_1_whenever_that_suffices():
    versions = []
    for number in range(100):
        certificate = replace(TWINS_BY_LP, tree=tuple(random_case(number).tree))
        text = text_of(certificate)
        assert parse_certificate(text) == certificate
        is_new = any(word in text for word in ('"bundle"', '"prices"', '"parts"'))
        versions.append(json.loads(text)["format"])
        assert versions[-1] == f"bcap-certificate/{1 + is_new}"
        assert '"discounts"' not in text
    assert len(set(versions)) == 2


def test_a_method_that_version_1_would_reject_is_written_in_version_2():
    assert json.loads(text_of(replace(TWINS_BY_LP, method="shmoys-tardos")))["format"] == "bcap-certificate/2"


def test_a_version_2_file_may_hold_only_the_rules_of_version_1():
    _, certificate = twins(7, *FIRST)
    assert parse_certificate(text_of(certificate).replace("certificate/1", "certificate/2")) == certificate


@pytest.mark.parametrize(
    ("node", "message"),
    [
        ({"parts": ["b0"]}, "expected a list"),
        ({"parts": [[None]]}, "tree[0]"),
        ({"parts": [], "prices": {"bidders": {}, "items": {}}}, "parts"),
        ({"prices": {"bidders": {}}}, "items"),
        ({"bidders": {"b0": None}, "items": {}}, "expected a number"),
        ({"bidders": {"b0": "Bundle"}, "items": {}}, "is not a number"),
        ({"bidders": {}, "items": {"i0": "bundle"}}, "is not a number"),
    ],
)
def test_a_malformed_node_is_refused_with_its_place(node, message):
    data = json.loads(text_of(twins(8, Prices(EMPTY), EMPTY)[1]))
    with pytest.raises(bcap.InputError, match=r"tree\[0\]") as refusal:
        parse_certificate(json.dumps({**data, "tree": [node, data["tree"][1]]}))
    assert message in str(refusal.value)


def test_the_command_holds_a_certificate_to_its_payment_rule(cli):
    bcap.save_auction(STRICT.with_discounts(True), "a.json")
    bcap.save_certificate(STRICT_BY_LP, "c.json")
    assert cli("check", "a.json", "c.json", "--no-discounts").status == 0
    status, _, err = cli("check", "a.json", "c.json")
    assert (status, "for an auction without discounts, and this one has them" in err) == (1, True)


def test_certify_names_the_bidder_that_goes_over(cli, write):
    bcap.save_auction(bcap.make_auction({"ann": 9, "bob": 5}, {"ann": {"x": 9}, "bob": {"y": 3}}, {"y": 2}), "a.json")
    awards = write("awards.csv", "bidder,item,quantity\nann,x,1\nbob,y,2\n")
    assert json.loads(cli("certify", "a.json", awards, "--json").out)["revenue"] == "14"
    status, _, err = cli("certify", "a.json", awards, "--no-discounts")
    assert (status, "'bob' spends 6, over its budget of 5" in err) == (1, True)
