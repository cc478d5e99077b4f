"""report.html in a real browser. Every test also fails on a console error or on a request for anything else."""

import shutil
from dataclasses import replace

import pytest

from hxreport import load_case
from hxreport.case.model import Period
from hxreport.case.periods import over_periods
from hxreport.costs.appraise import size_pipes, total_costs
from hxreport.costs.basis import Basis, Factors
from hxreport.costs.routes import route
from hxreport.deadline import Deadline
from hxreport.decision.economics import evaluate
from hxreport.network.design import Design, Exchanger, Loop, State
from hxreport.network.walk import simulated
from hxreport.report import outline
from hxreport.report.chapters.verdicts import payback_cell
from hxreport.report.document import Figure, Heading, Table
from hxreport.report.figures.grid import GridFigure, grid_figures
from hxreport.report.html import write_html
from hxreport.report.quantities import AREA, MONEY, MONEY_PER_YEAR, YEARS, Units
from hxreport.synthesis.starts import without_recovery
from tests.report.builders import ALONE, MODES, TOGETHER, UTILITIES, blocks_of, pair_study
from tests.retrofit.test_options import study_of
from tests.support import INPUTS, make_case, stream

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
MARKUP = '<b id="x">&amp;"\'</script><!--常'


@pytest.fixture(scope="module")
def browser():
    driver = pytest.importorskip("playwright.sync_api")
    if not CHROMIUM:
        pytest.skip("no Chromium is installed")
    with driver.sync_playwright() as playwright:
        yield (chromium := playwright.chromium.launch(executable_path=CHROMIUM))
        chromium.close()


@pytest.fixture
def opened(browser):
    pages, faults = [], []

    def open_page(path, width=1366, height=768):
        pages.append(page := browser.new_page(viewport={"width": width, "height": height}, offline=True))
        page.set_default_timeout(15_000)
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on("request", lambda request: request.url == path.as_uri() or faults.append(request.url))
        page.goto(path.as_uri())
        return page

    yield open_page
    for page in pages:
        page.close()
    assert faults == []


def written(study, folder, body=None):
    units, path = Units.of(study.case), folder / "report.html"
    summary, body = list(outline.summary(study, units)), body or list(outline.body(study, units))
    write_html(study, outline.title_block(study.case), summary, body, units, path)
    return path


@pytest.fixture(scope="module")
def study():
    """The pair of plants, which a loop may join too."""
    study = pair_study()
    base, direct = (study.economics.best[kind].design for kind in ("none", "direct"))
    units = (
        Exchanger("E1", "E1", "Source/H", "Loop", "Source", {TOGETHER: State(10_000)}),
        Exchanger("E2", "E2", "Loop", "Sink/C", "Sink", {TOGETHER: State(10_000)}),
        *(e for e in direct.exchangers if e.id != "E1"),
    )
    paths, loops = {**direct.paths, "Sink/C": ("E2", "HU1")}, (Loop("Loop", 175, 75, ("E1",), ("E2",)),)
    looped = simulated(study.case, Design("Indirect (loop)", "indirect", MODES, 10_000, units, paths, loops))
    return replace(study, economics=evaluate(study.case, study.plants, (base, direct, looped), Deadline.after(0)))


@pytest.fixture(scope="module")
def report(study, tmp_path_factory):
    return written(study, tmp_path_factory.mktemp("html"))


def unit(page, name):
    return page.locator(f'.view:not([hidden]) .unit[data-name="{name}"] rect').first


def comparison(page):
    """Each option's annual cost, net saving, installed cost and operating cost, unrounded."""
    rows = page.locator("#what-if tbody tr").evaluate_all(
        "rows => rows.map(row => [row.cells[0].textContent, [...row.cells].slice(1, 5).map(c => +c.dataset.value)])"
    )
    return dict(rows)


def figures_of(costs, base):
    return pytest.approx([costs.annualized, base.annualized - costs.annualized, costs.installed, costs.operating])


def test_the_page_holds_the_document(study, report, opened):
    page, blocks = opened(report), blocks_of(study)
    text = page.locator("main").text_content()
    assert all(block.text in text for block in blocks if hasattr(block, "text"))
    assert page.locator("figure table").count() == sum(isinstance(b, Table) and bool(b.rows) for b in blocks)
    assert page.locator("figure svg").count() == sum(type(block) is Figure for block in blocks)
    page.get_by_text("Contents", exact=True).click()
    page.locator("nav a", has_text="Networks").click()
    assert 0 < page.locator("h2", has_text="Networks").bounding_box()["y"] < 100


def test_a_click_shows_a_units_data_in_the_option_and_mode_chosen(study, report, opened):
    page = opened(report)
    card, shown = page.locator(".card"), page.locator(".view:not([hidden])")
    for kind, cold in (("direct", "Sink/C"), ("indirect", "Loop")):
        option = study.economics.best[kind]
        page.select_option("[name=option]", label=option.name)
        assert card.is_hidden()
        unit(page, "E1").click()
        area = Units().text(next(shell.area for shell in option.shells if shell.id == "E1"), AREA)
        assert {"Source/H", cold, area} <= set(card.locator("dd").all_text_contents())
    assert card.locator("tr.bold td").all_text_contents() == [
        "integrated",
        "10,000",
        "200.0",
        "100.0",
        "75.0",
        "175.0",
        "25.0",
    ]
    assert "12,000" not in shown.text_content()
    page.select_option("[name=mode]", label=ALONE)
    assert "12,000" in shown.text_content(), "the heater takes the whole load"
    assert card.locator("tr.bold td").all_text_contents()[:2] == [ALONE, "idle"]
    card.get_by_label("Close").click()
    assert card.is_hidden()


def test_the_viewer_zooms_and_works_by_keyboard(report, opened):
    page = opened(report)
    width = page.locator(".view:not([hidden]) svg").bounding_box
    fitted = width()["width"]
    page.get_by_label("Zoom in").click()
    assert width()["width"] == pytest.approx(1.3 * fitted, abs=2)
    page.locator("[name=fit]").focus()
    names = []
    for key in ("Tab", "ArrowRight", "ArrowRight", "ArrowLeft"):
        page.keyboard.press(key)
        names.append(page.locator(".card h4").text_content())
    assert len(set(names[:3])) == 3
    assert names[3] == names[1]
    page.keyboard.press("+")
    assert width()["width"] == pytest.approx(1.69 * fitted, abs=2)
    page.keyboard.press("0")
    page.keyboard.press("Escape")
    assert (width()["width"], page.locator(".card").is_hidden()) == (fitted, True)


def test_the_sliders_start_at_the_reports_own_figures(study, report, opened):
    page, economics, number = opened(report), study.economics, Units().number
    assert comparison(page) == {o.name: figures_of(o.costs, economics.base.costs) for o in economics.best.values()}
    for row, option in list(zip(page.locator("#what-if tbody tr").all(), economics.best.values(), strict=True))[1:]:
        costs, years = option.costs, payback_cell(option.returns)
        assert row.locator("td").all_text_contents()[1:] == [
            *(number(amount, MONEY_PER_YEAR) for amount in (costs.annualized, option.returns.annual_saving)),
            *(number(amount, MONEY) for amount in (costs.installed, costs.operating)),
            years if isinstance(years, str) else number(years, YEARS),
        ]
    assert page.locator("#what-if .callout").text_content().startswith(f"{economics.recommended.name} is the cheapest")


@pytest.mark.parametrize("prices", [{}, {"New exchanger cost": 20_000, "Area cost": 500}])
def test_the_sliders_of_a_retrofit_start_at_its_figures_against_today(prices, tmp_path, opened):
    site = study_of(load_case(INPUTS / "retrofit.xlsx", {"Max payback": 100, **prices}), 0.6)
    today, page = site.retrofit.today, opened(written(site, tmp_path))
    options = [today, *(plan.option for kind in site.retrofit.searched if (plan := site.retrofit.best(kind)))]
    assert len(options) > 2
    assert comparison(page) == {option.name: figures_of(option.costs, today.costs) for option in options}


def repriced(case, option, heating=1.0, electricity=1.0, distance=1.0):
    """The same exchangers at other prices, with pipes for another distance."""
    pipes = size_pipes(Basis(case, Factors(distance=distance)), route(Basis(case, Factors()), option.design).legs)
    basis = Basis(case, Factors(heating=heating, electricity=electricity))
    return total_costs(basis, option.design, option.shells, pipes, (), option.valves)


def test_each_slider_gives_what_the_cost_function_gives(study, report, opened):
    page, factors = opened(report), {}
    start = comparison(page)
    for name, key, factor in (("heating", "Home", 0.25), ("electricity", "End", 4), ("distance", "End", 20)):
        before, factors[name] = comparison(page), factor
        page.locator(f"#{name}").press(key)
        costs = {option.name: repriced(study.case, option, **factors) for option in study.economics.best.values()}
        assert before != comparison(page) == {n: figures_of(own, costs["Stand-alone"]) for n, own in costs.items()}
    page.locator("#installed").press("End")
    for name, (annual, _, installed, _) in comparison(page).items():
        own = costs[name]
        assert (installed, annual) == pytest.approx(
            (2 * own.installed, own.annualized + own.capital_charge + own.maintenance)
        )
    assert page.locator("#what-if .callout").text_content().startswith("Stand-alone is the cheapest")
    page.locator("[name=reset]").click()
    assert comparison(page) == start


def test_a_phone_needs_no_sideways_scrolling_and_its_diagram_can_be_read(report, opened):
    page = opened(report, 360, 740)
    page.select_option("[name=unit]", label="E1")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert page.locator(".view:not([hidden]) text").first.bounding_box()["height"] >= 8


def test_users_text_stays_text(opened, tmp_path):
    study = pair_study(MARKUP.replace("/", ""), project=MARKUP, author=MARKUP, economics={"currency": MARKUP})
    page = opened(written(study, tmp_path))
    unit(page, "E1").click()
    assert page.locator("h1").text_content() == MARKUP
    assert MARKUP in page.locator("#what-if .callout").text_content()
    assert f"{MARKUP.replace('/', '')}/H" in page.locator(".card dd").all_text_contents()
    assert page.locator("b, #x").count() == 0


def test_the_viewer_switches_between_periods(study, opened, tmp_path):
    winter, summer = (stream("P/H", 90, 50, 700), stream("P/C", 20, 60, 900)), (stream("P/H", 90, 50, 300),)
    periods = Period("Winter", 5000, winter, UTILITIES), Period("Summer", 3000, summer, UTILITIES)
    case = over_periods(make_case(*winter, utilities=UTILITIES), periods)
    design = without_recovery(case)
    figures = grid_figures(case, design, design.main_mode, Units())
    assert [(type(figure), figure.mode) for figure in figures] == [(GridFigure, "Winter")]
    page = opened(written(study, tmp_path, [Heading("Networks"), *figures]))
    texts = page.locator(".view:not([hidden]) text").all_text_contents
    assert {"700", "900"} <= set(texts())
    page.select_option("[name=mode]", label="Summer")
    assert {"300", "off", "idle"} <= set(texts())
