"""Files that release 0.1.0 read rightly keep their digests, though each comes close to some later rule.

The digests are those that the release gave, and are never regenerated.
"""

from datetime import datetime

import pytest

from tests.bcap.formats.tables.books import BARE, BASE_TEXT, HEADER, ROWS, TOP, Formula, Styled, xlsx
from verification.certificate import digest

FILES = {
    "a closing total": (BASE_TEXT + "Total,,99,", {}),
    "a lot called Total": (BASE_TEXT + "ann,Total,3,", {}),
    "a bidder called Total": (TOP + "Total,tent,8,30\nann,tent,5,20", {}),
    "names that hold the word": (BASE_TEXT + "Total Wine,Total Recall,10,30\nSum 41,,,50\nAll,,,5", {}),
    "everyday words that add up by chance": (BASE_TEXT + "ann,count,10,\nbob,result,5,\nSom,all,1,9", {}),
    "names that could mean nothing": (BASE_TEXT + "None,N/A,20,9\nann,NA,10,", {}),
    "names that open like remarks": (BASE_TEXT + "\nSource,Page 1,2,9\n#1 Fan,* special,3,9\nNote Inc,,,4", {}),
    "a limit beside the word": ("bidder,item,bid,budget,type\nann,,,20,Total\nann,tent,6,,All", {}),
    "unseen characters": (TOP + "👩\u200d🚒,tent\u200b,6,20\nbob,tent\u200b,5,20", {}),
    "names that nearly agree": (TOP + "ann,007,6,20\nAnn,7,5,20", {}),
    "one scale throughout": ("Bidder,Item,Bid ($000),Budget ($000)\nann,tent,6,20", {}),
    "a town in the title": ("Sale in Sterling\n" + TOP + "ann,tent,$6,$20", {}),
    "short rows": ("bidder,item,price,budget,stock\nann,x,5,100,250\nbob,x,6,500", {}),
    "padded stock": ("bidder,item,price,budget,stock\nann,x,5,100,005\nbob,y,6,500,120", {}),
    "a bidder without bids": (BARE, {"budgets": "name,budget\nann,20\nTotal Wine,7\nbob,20\nTotal,47"}),
    "dates and formatted ids": (
        xlsx([HEADER, [Styled(1001, "#,##0"), Styled(datetime(2026, 5, 1), "d-mmm"), Styled(0.1, "$0.00"), 9]]),
        {},
    ),
    "a calculated formula": (xlsx([HEADER, [True, 1.5, Formula("1/3", 1 / 3), Styled(2000, "#,##0,")]]), {}),
    "side sheets": (
        xlsx(
            [row[:3] for row in (HEADER, *ROWS)],
            **{"Last call": [["name", "budget"], ["ann", 9], ["bob", 8]]},
            **{"Old Masters stock": [["lot", "stock"], ["tent", 2], ["stove", 3]]},
        ),
        {},
    ),
}
DIGESTS = {
    "a closing total": "f358a019179e7ff5",
    "a lot called Total": "7ef75116478431dd",
    "a bidder called Total": "734d67353855505b",
    "names that hold the word": "0f5cd27fa0eebb8e",
    "everyday words that add up by chance": "d97855a0360153e6",
    "names that could mean nothing": "0b0141d626c5fdfd",
    "names that open like remarks": "11827dffc79a4119",
    "a limit beside the word": "3a8e136e33f148b0",
    "unseen characters": "dc10aa7ab58c5a05",
    "names that nearly agree": "9b8431472da64776",
    "one scale throughout": "3a8e136e33f148b0",
    "a town in the title": "3a8e136e33f148b0",
    "short rows": "1c2ac8733b5a05a8",
    "padded stock": "a6abfcaf7714a9f8",
    "a bidder without bids": "b93f7703e9921deb",
    "dates and formatted ids": "48072b23fd56a39c",
    "a calculated formula": "8fab3fc2459411f9",
    "side sheets": "2189e5be89e24daa",
}


@pytest.mark.parametrize("name", FILES)
def test_a_file_keeps_the_digest_that_the_release_gave_it(read, name):
    content, sides = FILES[name]
    assert digest(read(content, **sides)[0]).removeprefix("sha256:")[:16] == DIGESTS[name]
