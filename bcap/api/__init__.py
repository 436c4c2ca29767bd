"""The public API: everything that `import bcap` offers. A name loads on first use, so a command loads only its own."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bcap.api.builders import auction_from_matrix, auction_from_records, make_auction
    from bcap.api.campaigns import CampaignStopped, Tally, stress
    from bcap.api.checking import check
    from bcap.api.exporting import export
    from bcap.api.hard_auctions import Decoded, decode, load_formula, reduce, save_formula
    from bcap.api.proved_checking import check_proved
    from bcap.api.reduction_check import Hardness, hardness
    from bcap.api.reporting import report
    from bcap.api.solving import certify, solve
    from bcap.formats.auction_json import auction_from_dict
    from bcap.formats.loading import load_allocation, load_auction, load_certificate
    from bcap.formats.saving import (
        save_allocation,
        save_auction,
        save_certificate,
        save_items,
        save_payments,
        save_workbook,
    )
    from bcap.result import Result
    from bcap.views.explanation import explanation
    from reductions.formula import Formula
    from reductions.generate import random_formula
    from reductions.reduction import allocation_to_assignment, assignment_to_allocation, target_revenue
    from reference.auction import Auction, Bid
    from reference.errors import InputError
    from verification.certificate import Award, Certificate
    from verification.checker import Rejected
    from verification.violation import InvariantViolation

__all__ = [
    "Auction",
    "Award",
    "Bid",
    "CampaignStopped",
    "Certificate",
    "Decoded",
    "Formula",
    "Hardness",
    "InputError",
    "InvariantViolation",
    "Rejected",
    "Result",
    "Tally",
    "allocation_to_assignment",
    "assignment_to_allocation",
    "auction_from_dict",
    "auction_from_matrix",
    "auction_from_records",
    "certify",
    "check",
    "check_proved",
    "decode",
    "explanation",
    "export",
    "hardness",
    "load_allocation",
    "load_auction",
    "load_certificate",
    "load_formula",
    "make_auction",
    "random_formula",
    "reduce",
    "report",
    "save_allocation",
    "save_auction",
    "save_certificate",
    "save_formula",
    "save_items",
    "save_payments",
    "save_workbook",
    "solve",
    "stress",
    "target_revenue",
]
_NAMES_BY_MODULE = {
    "bcap.api.builders": "auction_from_matrix auction_from_records make_auction",
    "bcap.api.campaigns": "CampaignStopped Tally stress",
    "bcap.api.checking": "check",
    "bcap.api.exporting": "export",
    "bcap.api.hard_auctions": "Decoded decode load_formula reduce save_formula",
    "bcap.api.proved_checking": "check_proved",
    "bcap.api.reduction_check": "Hardness hardness",
    "bcap.api.reporting": "report",
    "bcap.api.solving": "certify solve",
    "bcap.formats.auction_json": "auction_from_dict",
    "bcap.formats.loading": "load_allocation load_auction load_certificate",
    "bcap.formats.saving": "save_allocation save_auction save_certificate save_items save_payments save_workbook",
    "bcap.result": "Result",
    "bcap.views.explanation": "explanation",
    "reductions.formula": "Formula",
    "reductions.generate": "random_formula",
    "reductions.reduction": "allocation_to_assignment assignment_to_allocation target_revenue",
    "reference.auction": "Auction Bid",
    "reference.errors": "InputError",
    "verification.certificate": "Award Certificate",
    "verification.checker": "Rejected",
    "verification.violation": "InvariantViolation",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _NAMES_BY_MODULE.items():
            if name in names.split():
                return getattr(import_module(module), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
