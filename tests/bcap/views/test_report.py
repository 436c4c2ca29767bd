from html.parser import HTMLParser

import bcap
from benchmarks.make_auction import make_auction
from tests.conftest import EXAMPLES


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def count(self, tag, kind=None):
        return sum(name == tag and kind in (None, attributes.get("class")) for name, attributes in self.tags)


def test_a_small_auction_gets_a_picture_for_each_iteration_and_one_of_the_potential(cli, tmp_path):
    assert cli("report", EXAMPLES / "estate.json", "-o", "r.html") == (0, "Wrote r.html.\n", "")
    page = Page((tmp_path / "r.html").read_text())
    assert "Revenue 269 of at most 274.25" in page.text
    assert (page.count("section"), page.count("polyline"), page.count("line", "path")) == (3, 1, 4 + 2 + 1)
    assert not any({"src", "href"} & attributes.keys() for _, attributes in page.tags)


def test_names_are_only_ever_text(tmp_path):
    name = '"><script>alert(1)</script>{{7*7}}'
    result = bcap.solve(bcap.make_auction({name: 5}, {name: {name: 3}}, {name: 2}))
    bcap.report(result.auction, tmp_path / "r.html")
    for html in (tmp_path / "r.html").read_text(), result._repr_html_():
        page = Page(html)
        assert (page.count("script"), name in page.text) == (0, True)


def test_a_large_auction_gets_a_small_page(tmp_path):
    result = bcap.solve(make_auction("lots", 10_000), "chord")
    bcap.report(result.auction, tmp_path / "r.html", certificate=result)
    html = (tmp_path / "r.html").read_text()
    assert len(html) < 100_000
    assert "The 200 bidders who pay most" in html


def test_the_empty_auction_gets_a_page(tmp_path):
    bcap.report(bcap.make_auction({}, {}), tmp_path / "r.html")
    assert "Revenue 0 of at most 0" in (tmp_path / "r.html").read_text()
