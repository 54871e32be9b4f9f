from dataclasses import replace
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest

import miner
from miner.catalogue.model import AntiPattern, Catalogue, Change, Check, Graph, PlainQuery
from miner.catalogue.output import write_catalogue
from miner.catalogue.publish import merged
from miner.catalogue.site import ENTRIES, write_site
from miner.catalogue.totals import family_totals
from miner.problems import Gap
from tests.plans import DETOURS, MEND, SHIP, WEAKEN, planned
from tests.samples import CASES, PREFIXES, ex

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is missing: install the dev extra").expect

HARBOUR = """
:Ship owl:disjointWith :Port . :Ferry rdfs:subClassOf :Ship . :docksAt rdfs:range :Port . :tows rdfs:range :Ship .
:Hulk rdfs:subClassOf :Ship, :Port . :Barge rdfs:subClassOf :Hulk .
:a :docksAt :mary . :b :docksAt :mary . :c :docksAt :mary . :mary a :Ferry ; rdfs:label "Queen of the Bay" .
:d :tows :dover . :dover a :Port .
"""
HOSTILE = "</script><img src=x onerror=alert(1)>'\"><b id=injected>\x01 0\x01"
OVERLAPS = """() => {
  const boxes = [...document.querySelectorAll("#page-other .node rect")].map((rect) => rect.getBoundingClientRect());
  const frame = document.querySelector("#page-other svg").getBoundingClientRect();
  const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const fits = (a) => a.left >= frame.left && a.right <= frame.right && a.top >= frame.top && a.bottom <= frame.bottom;
  return boxes.filter((a) => !fits(a) || boxes.some((b) => a !== b && meet(a, b))).length;
}"""


def write_without_queries(catalogue, folder):
    write_site(catalogue, folder, family_totals(catalogue), {})


@pytest.fixture
def mined(tmp_path):
    def catalogue_of(turtle, name="harbour"):
        (tmp_path / "graph.ttl").write_text(PREFIXES + turtle)
        return miner.mine(tmp_path / "graph.ttl", name=name)

    return catalogue_of


def go(page, address):
    page.evaluate("(to) => new Promise((done) => { onhashchange = done; location.hash = to; })", address)
    return page.locator("main > div:not([hidden])")


def rows(page):
    return page.locator("#page-other tbody tr")


def addresses(page):
    return page.evaluate("""() => ["causes", "blame", "classes", "families", "patterns", "changes", ...Object.entries(
      {cause: DATA.causes, pattern: DATA.patterns, family: DATA.families, class: DATA.classes}
    ).flatMap(([page, entries]) => entries.map(({id}) => `${page}/${id}`)), "overview"]""")


def test_the_overview_leads_to_the_greatest_cause_and_its_query(visit, mined, tmp_path):
    page = visit(mined(HARBOUR))
    expect(page.get_by_role("heading", level=1)).to_have_text("harbour is inconsistent")
    expect(page.locator("#page-overview .blame tbody tr").first).to_contain_text(":Port disjointWith :Ship")
    page.get_by_role("link", name="1. :docksAt with :Ferry").click()
    expect(page.locator("#page-other .facts")).to_contain_text("3 (75.0%)")
    expect(page.locator("#page-other .examples")).to_contain_text("Queen of the Bay")
    page.get_by_role("button", name="Copy query").click()
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()") == (tmp_path / "out/queries/causes/1-1.rq").read_text()
    page.go_back()
    expect(page.get_by_role("heading", level=1)).to_have_text("harbour is inconsistent")


def test_the_plan_leads_the_overview(visit, tmp_path):
    page = visit(planned(tmp_path))
    expect(page.get_by_role("heading", level=2).first).to_contain_text("The plan: 1 step clears 80% of the 10")
    first, second = (part.bounding_box()["width"] for part in page.locator(".progress > span").all())
    assert round(first / second) == 4
    steps = page.locator(".step")
    expect(steps.first.locator("h3 .label")).to_have_text("ship")
    page.get_by_text("2 axioms to replace").click()
    expect(steps.first.get_by_text(":Car subClassOf :Product")).to_be_visible()
    expect(steps.last).to_contain_text("Or drop the range.")
    expect(steps.last.locator("pre")).to_have_text(MEND.select)
    assert (tmp_path / "out" / steps.last.locator(".aside").get_attribute("href")).is_file()
    page.get_by_role("link", name="Equivalences", exact=True).click()
    expect(rows(page)).to_contain_text([":Car equivalentTo :Product"])


def test_routes_are_folded_beneath_their_cause(visit, tmp_path):
    page = visit(planned(tmp_path))
    causes = go(page, "causes")
    expect(rows(page).locator(".share b")).to_have_text(["8", "2"])
    causes.get_by_text("1 other route").click()
    causes.get_by_role("link", name="4 justifications").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Cause 1, route 2 of 2")


def test_detours_follow_their_conflict(visit, mined):
    page = visit(mined(DETOURS))
    expect(page.locator("[data-causes] .share b")).to_have_text(["4", "2"])
    go(page, "causes")
    expect(rows(page).locator("td:first-child > a")).to_contain_text(["1. ", "1.1. ", "2. "])
    rows(page).get_by_role("link", name="1.1. ").click()
    page.get_by_role("link", name="Cause 1", exact=True).click()
    expect(page.get_by_role("heading", name="Detours")).to_be_visible()


def test_the_link_to_a_cause_outlives_a_change_of_rank(visit, mined, tmp_path):
    page = visit(mined(HARBOUR))
    page.get_by_role("link", name="1. :docksAt").click()
    write_without_queries(mined(HARBOUR + ":e :tows :dover . :f :tows :dover . :g :tows :dover ."), tmp_path / "out")
    page.reload()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Cause 2: :docksAt")
    expect(go(page, "cause/mended")).to_contain_text("Not in this catalogue")
    expect(go(page, "constructor")).to_contain_text("Not in this catalogue")


def test_search_and_order_are_kept_in_the_address(visit, mined):
    page = visit(mined(HARBOUR))
    page.get_by_role("link", name="Causes", exact=True).click()
    for _ in range(2):
        page.get_by_role("button", name="Support").click()
    page.reload()
    expect(rows(page)).to_contain_text([":tows", ":docksAt"])
    page.get_by_role("searchbox").fill("queen BAY")
    page.reload()
    expect(page.get_by_role("status")).to_have_text("1 of 2 causes")
    expect(rows(page)).to_contain_text([":docksAt"])


def test_a_blamed_axiom_leads_to_its_causes(visit, mined):
    page = visit(mined(HARBOUR))
    row = go(page, "blame").get_by_role("row").filter(has_text=":tows range :Ship")
    expect(row).to_contain_text("25.0%")
    row.get_by_role("link", name="causes").click()
    expect(rows(page)).to_have_count(1)
    expect(rows(page)).to_contain_text(":dover")


def test_root_classes_come_first(visit, mined):
    page = visit(mined(HARBOUR))
    go(page, "classes")
    expect(rows(page).locator("td:first-child")).to_have_text([":Hulkroot", ":Barge"])


def test_an_unsatisfiable_property_has_a_page_apart_from_the_classes(visit, mined):
    page = visit(mined(HARBOUR + ":moorsAt rdfs:domain :Ship, :Port ."))
    go(page, "classes")
    expect(rows(page)).to_have_count(2)
    page.get_by_role("link", name="Unsatisfiable properties", exact=True).click()
    expect(rows(page).locator("td:first-child")).to_have_text([":moorsAtroot"])
    rows(page).get_by_role("link", name=":moorsAt").first.click()
    expect(page.get_by_role("heading", name=":moorsAt is unsatisfiable")).to_be_visible()


def test_what_comes_from_the_graph_stays_text(visit, mined):
    catalogue = mined(HARBOUR + "<javascript:alert(1)> a :Ship, :Port . <data:text/html,x> a :Ship, :Port .", HOSTILE)
    graph = replace(
        catalogue.graph,
        gaps=(Gap("import", HOSTILE),),
        warnings=(HOSTILE,),
        plan=(replace(WEAKEN, action=(HOSTILE, SHIP)), replace(MEND, alternative=(HOSTILE,), select=HOSTILE)),
        labels=dict.fromkeys(map(ex, ("Ship", "mary", "Hulk", "C1")), HOSTILE),
        prefixes={"<b id=injected>": "http://example.org/"},
        check=Check(HOSTILE, HOSTILE, (Change("q1", 1, 2),), rows={"q1": ({HOSTILE: f"<http://x/{HOSTILE}>"},)}),
    )
    page = visit(Catalogue((graph,), catalogue.anti_patterns, (PlainQuery("q1", HOSTILE, HOSTILE, {HOSTILE: 2}),)))
    for address in addresses(page):
        go(page, address)
        assert page.locator("img, #injected").count() == 0
        links = page.eval_on_selector_all("main a", "(all) => all.map((a) => a.getAttribute('href'))")
        assert [link for link in links if not link.startswith(("#", "http://example.org/", "queries/plan/"))] == []
    expect(page.locator(".gaps")).to_contain_text("<img src=x onerror=alert(1)>")
    expect(go(page, "blame")).to_contain_text("<javascript:alert(1)>")


def test_a_checked_graph_shows_its_changes_and_what_was_not_counted(visit, mined):
    first, second, *_ = (entry.pattern for entry in mined(HARBOUR).anti_patterns)
    check = Check("builtin", "harbour", (Change(first.id, 0, 5),), rows={"q1": ({"ship": ex("mary")},)})
    graph = Graph("port", "inconsistent", 6, None, (Gap("timeout", "a query timed out"),), check=check)
    entries = AntiPattern(first, {"port": 5}), AntiPattern(second, {"port": None})
    page = visit(Catalogue((graph,), entries, (PlainQuery("q1", "Ships", "ASK {}", {"port": 1}),)))
    expect(page.locator(".gaps")).to_contain_text("a query timed out")
    page.get_by_role("link", name="1 new").click()
    expect(rows(page).locator("td:not(:first-child)")).to_have_text(["new", "0", "5"])
    expect(go(page, f"pattern/{second.id}").locator(".facts")).to_contain_text("not counted")
    plain = go(page, "pattern/q1")
    expect(plain).to_contain_text("?ship = <http://example.org/mary>")
    expect(plain.locator("pre")).to_contain_text("ASK {}")


def test_several_graphs_stand_side_by_side_and_fit_a_phone(visit, mined):
    page = visit(merged([mined(HARBOUR), mined(HARBOUR + ":e :tows :dover .", "later"), mined(":a a :A .", "calm")]))
    expect(page.locator(".verdict strong")).to_have_text(["inconsistent", "inconsistent", "consistent"])
    go(page, "families")
    expect(rows(page).first.locator(".number")).to_have_text(["4", "5", "0"])
    go(page, "causes")
    page.get_by_role("combobox").select_option(label="later")
    expect(page.get_by_role("status")).to_have_text("2 of 4 causes")
    page.set_viewport_size({"width": 360, "height": 700})
    for address in addresses(page):
        go(page, address)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, address


def test_every_diagram_keeps_its_nodes_apart_and_in_view(visit, mined):
    chain = " ".join(f":C{n} rdfs:subClassOf :C{n + 1} ." for n in range(60))
    run = " ".join(f":x{n} owl:sameAs :x{n + 1} ." for n in range(40))
    long = mined(f"{chain} {run} :x0 a :C0 . :x40 a :D . :D owl:disjointWith :C60 .")
    cases = [miner.mine(file) for file in sorted(CASES.glob("*.ttl")) if not file.name.startswith("imports")]
    catalogue = merged([long, *cases])
    page = visit(catalogue)
    assert max(len(entry.pattern.statements) for entry in catalogue.anti_patterns) > 100
    for entry in catalogue.anti_patterns:
        assert go(page, f"pattern/{entry.id}").locator(".node").count() > 0
        assert page.evaluate(OVERLAPS) == 0, entry.pattern


@pytest.mark.parametrize("count", [5_000, 20_000])
def test_a_large_catalogue_draws_one_page_of_rows_and_loads_no_query(visit, mined, tmp_path, count):
    pattern = mined(HARBOUR).anti_patterns[0].pattern
    entries = tuple(AntiPattern(replace(pattern, id=f"{n:012x}"), {"big": n + 1}) for n in range(count))
    page = visit(
        Catalogue((Graph("big", "inconsistent", count * (count + 1) // 2, 1),), entries), write_without_queries
    )
    go(page, "patterns")
    expect(rows(page).first).to_contain_text(f"{count:,}")
    assert page.locator("*").count() < 1_500
    assert page.locator("script").count() == 2
    page.get_by_role("button", name="Show more").click()
    expect(rows(page)).to_have_count(100)
    page.get_by_role("searchbox").fill(f"{4_321:012x}")
    expect(rows(page)).to_contain_text(["4,322"])
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == sorted(ENTRIES)
    assert (tmp_path / "out/site/data.js").stat().st_size < 250 * count


def test_the_verdict_is_there_without_scripts(mined, tmp_path):
    write_without_queries(mined(HARBOUR), tmp_path)
    assert "harbour is <strong>inconsistent</strong>" in (tmp_path / "index.html").read_text()


def test_a_link_opens_the_site_below_a_path_on_a_server(browser, mined, tmp_path):
    catalogue = mined(HARBOUR)
    (tmp_path / "project").mkdir()
    write_catalogue(catalogue, tmp_path / "project")
    with (
        ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as server,
        browser.new_page() as page,
    ):
        Thread(target=server.serve_forever, daemon=True).start()
        page.goto(f"http://127.0.0.1:{server.server_port}/project/#pattern/{catalogue.anti_patterns[0].id}")
        expect(page.locator("pre")).to_contain_text(["SELECT", "CONSTRUCT"])
        server.shutdown()
