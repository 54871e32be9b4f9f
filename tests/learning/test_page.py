import miner
from miner.learning.suspects_folder import write_suspects
from tests.catalogue.site.conftest import browser, visit  # noqa: F401
from tests.learning.graphs import league


def test_the_page_shows_the_top_suspect_with_its_correction_on_a_phone(write, visit):  # noqa: F811
    found = miner.suspects(write(league().replace(":playsFor :Ashford_Rovers", ":playsFor :Ashford", 1)))
    page = visit(found, write_suspects)
    page.set_viewport_size({"width": 380, "height": 800})
    first = page.locator("#suspects tbody tr").first.inner_text()
    for expected in (":p0 :playsFor :Ashford", ":Player → :Town", ":p0 :playsFor :Ashford_Rovers", "unusual here"):
        assert expected in first
    assert page.locator("#suspects tbody tr").count() == 100
    assert page.evaluate("document.documentElement.scrollWidth") <= 380
