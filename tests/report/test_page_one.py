"""Page 1, the chapter on sensitivity, and their agreement with the rest of the report."""

import re
from dataclasses import replace

import pytest

from hxreport.app.headlines import headlines
from hxreport.report import outline
from hxreport.report.chapters import decision, heat_pumps, sensitivity, utility_system
from hxreport.report.document import Amount, Callout, Heading, Paragraph, Table
from hxreport.report.pdf import set_pages
from hxreport.report.quantities import MONEY, MONEY_PER_YEAR, YEARS, Units
from hxreport.report.results_json import to_json
from tests.costs.builders import UTILITIES, build, one_match, two_plants, with_settings
from tests.decision.builders import UNITS, column, study_of
from tests.report.builders import pair_study, table_named
from tests.support import make_case, stream

STEPS = "The steps, and where to stop"


def blocks(write, study):
    return list(write(study, Units.of(study.case)))


def prose(write, study):
    found = (block for block in blocks(write, study) if isinstance(block, Callout | Paragraph))
    return " ".join(f"{block.lead} {block.text}" for block in found).replace("\u00a0", " ")


def pair(length=500.0, without=(), **economics):
    case, designs = two_plants(length, **economics)
    names = {"none": "Stand-alone", "direct": "Direct", "indirect": "Indirect (loop)", "steam": "Indirect (steam)"}
    return study_of(case, [replace(d, name=names[kind]) for kind, d in designs.items() if kind not in without])


def test_it_answers_the_four_questions():
    text = prose(decision.summary, column(1000.0, currency="€"))
    what = ("Build the design “Direct”", "join A and B", "Against utilities with no heat recovery")
    cost = ("is an investment of", "€/yr in operation and pays back in", "AACE class 4", "2001 prices", "one for one")
    sure = ("of prices", "The nearest is the|The number to check is the")
    run = ("5 units, no stream splits and", "holds every outlet", "changeover of")
    assert [words for words in (*what, *cost, *sure, *run) if not re.search(words, text)] == []


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_the_fullest_page_one_fits_its_page(paper):
    study = replace(column(300.0, units=UNITS, currency="€"), cut_short=("fewest units", "least cost"), rules_cost=1e4)
    four = pair().economics
    full = replace(study, economics=replace(study.economics, best=four.best, exposures=four.exposures))
    vars(full)["ladder"] = study.ladder
    opening = [
        *blocks(outline.summary, full),
        Heading("Further findings", 3),
        Paragraph("word " * 90),
        Paragraph("last"),
    ]
    first, *_ = set_pages(outline.title_block(full.case), opening, [Heading("Next")], Units.of(full.case), paper)
    assert len(study.ladder.steps) == 4
    assert any("last" in (getattr(item, "text", None) or "") for item, _ in first.placed)


def test_distant_plants_are_left_separate_with_the_distance_that_would_change_that():
    study = pair(30_000.0, without=["steam"])
    text = prose(decision.summary, study)
    assert "leave the plants separate" in text
    assert re.search(r"distance[: ]+below [\d,]+ m \(now 30,000\)", text)
    (options,) = (
        block for block in blocks(decision.summary, study) if "cheapest network" in getattr(block, "title", "")
    )
    assert "Indirect (steam): the workbook gives no steam levels" in options.note


def test_a_close_call_is_named():
    assert "too close to call" not in prose(decision.summary, pair(without=["steam", "indirect"]))
    assert "too close to call" in prose(decision.summary, pair(13_000.0, without=["steam", "indirect"]))


def test_an_assumed_price_that_decides_is_named_with_its_turning_point():
    study = column()
    flip = next(flip for flip in study.ladder.flips if flip.input == "electricity")
    near = replace(study)
    vars(near)["ladder"] = replace(study.ladder, flips=(replace(flip, factor=1.5),))
    words = "The electricity price is assumed and decides this, so enter your own: above 120 $/MWh (now 80.0)"
    assert words in prose(decision.summary, near)
    assert "decides" not in prose(decision.summary, column(electricity_price=640 * flip.factor / 1.5))


def test_when_time_ran_out_nothing_says_that_no_heat_pump_pays():
    study = column(electricity_price=5000.0)
    assert "time" not in prose(decision.summary, study)
    study = replace(study, cut_short=("least cost",), heat_pumps=replace(study.heat_pumps, cut_short=True))
    page = prose(decision.summary, study)
    assert "The time limit stopped the work on least cost and heat pumps" in page
    for text in (page, prose(heat_pumps.chapter, study), " ".join(headlines(study))):
        assert not re.search("No heat pump pays|does not pay|never pays|none earns", text)


@pytest.mark.parametrize(("fuel", "words"), [(3000.0, "has that saving already"), (4000.0, "would save 600 kW")])
def test_todays_fuel_shows_how_much_of_the_first_step_is_taken_already(fuel, words):
    study = column()
    settings = replace(
        study.case.settings, utility_system=replace(study.case.settings.utility_system, present_fuel=fuel)
    )
    assert words in prose(decision.summary, replace(study, case=replace(study.case, settings=settings)))


def test_the_cost_of_the_rules_is_stated():
    assert "valves add 12,300 $/yr" in prose(decision.summary, replace(column(), rules_cost=12_345.0))


@pytest.mark.parametrize(("spare", "units"), [(0.0, ()), (300.0, ()), (300.0, UNITS)])
def test_a_quantity_has_one_value_throughout_a_report(spare, units):
    study = column(spare, units=units, electricity_price=400.0, share_together=0.9)
    text, data = Units.of(study.case).text, to_json(study)
    report = [*blocks(outline.summary, study), *blocks(outline.body, study)]
    rows, steps = table_named(report, STEPS), data["decision"]["steps"]
    terminal = " ".join(headlines(study)).replace("\u00a0", " ")
    for row, step in zip(rows, steps, strict=False):
        assert row["Verdict"].lower() == step["verdict"]
        if step["investment"] is None:
            continue
        figures = [row[title] for title in ("Extra capital", "Saving", "Net gain", "CO₂ saved")]
        assert figures == pytest.approx(
            [step[k] for k in ("investment", "operating_saving", "annual_saving", "co2_saving")]
        )
        chapters = {"heat pumps": [utility_system if units else heat_pumps], "cogeneration": [utility_system]}
        for said in (terminal, *(prose(part.chapter, study) for part in chapters.get(step["kind"], ()))):
            for value, quantity in ((row["Extra capital"], MONEY), (row["Saving"], MONEY_PER_YEAR)):
                assert text(abs(value), quantity).replace("\u00a0", " ") in said

    everything = " ".join(block.text for block in report if isinstance(block, Callout | Paragraph))
    paybacks = [step["payback_years"] for step in (*steps, data["decision"]["total"]) if step["payback_years"]]
    assert set(re.findall(r"pays back in ([\d.]+) years", everything)) <= {text(y, YEARS).split()[0] for y in paybacks}
    if not units:
        (sheet,) = (
            block for block in report if isinstance(block, Table) and block.title.startswith("The heat pump on")
        )
        assert {row[2]: row[3] for row in sheet.rows}["Payback"] == Amount(rows[len(steps) - 1]["Payback"], YEARS)

    designs = {design["name"]: design["costs"] for design in data["designs"]} | {
        "No recovery": data["economics"]["baseline"]
    }
    (options,) = (block for block in report if isinstance(block, Table) and "Network" in block.columns[0].title)
    for name, _, _, *figures, _ in options.rows:
        assert figures == pytest.approx([designs[name][key] for key in ("installed", "operating", "annualized", "co2")])
    assert data["heat_pumps"]["verdict"] == next(step["verdict"] for step in steps if step["kind"] == "heat pumps")
    assert data["decision"]["network"] == data["economics"]["recommended"]
    if spare:
        joined = table_named(report, "Returns on joining the plants")[1]
        assert [joined[key] for key in ("Heating saved", "Payback", "CO₂ saved")] == [
            rows[1][key] for key in ("Heating saved", "Payback", "CO₂ saved")
        ]


def test_page_one_and_the_break_even_table_turn_at_the_same_distance():
    study = pair(8000.0, without=["steam", "indirect"])
    found = [*blocks(sensitivity.chapter, study), *blocks(sensitivity.appendix, study)]
    (flip,) = (row for row in table_named(found, "What would change the decision") if "Distance" in row["Input"])
    (even,) = (row for row in table_named(found, "Break-even points") if row["Parameter"] == "Distance")
    assert flip["Turns at"].value == pytest.approx(even["Value"].value)


def test_every_way_of_joining_gets_a_break_even_verdict():
    rows = table_named(blocks(sensitivity.appendix, pair()), "Break-even points")
    for parameter in ("Distance", "Heating price"):
        events = (row["What happens"] for row in rows if row["Parameter"] == parameter)
        assert {event.split(":")[0] for event in events if "pay" in event} == {
            "Direct",
            "Indirect (loop)",
            "Indirect (steam)",
        }


@pytest.mark.parametrize("write", [decision.summary, outline.body])
def test_a_lone_plant_whose_exchangers_are_free_is_reported(write):
    case, design = one_match(law_fixed=0.0)
    case = replace(case, settings=replace(case.settings, report=replace(case.settings.report, units="US")))
    study = study_of(case, [design])
    assert prose(write, study)
    assert all(len(row) == len(b.columns) for b in blocks(write, study) if isinstance(b, Table) for row in b.rows)


def test_a_wider_approach_is_not_suggested_after_a_least_cost_search():
    case = make_case(stream("P/H", 200, 100, 1000), stream("P/C", 90, 190, 1000), utilities=UTILITIES)
    case = with_settings(case, 0.0, law_per_area=5000)
    designs = [build(case, {"E": ("P/H", "P/C", 1000)}, {"P/H": ["E"], "P/C": ["E"]})]
    assert "worth another run" in prose(decision.summary, study_of(case, designs, sweeps=True))
    assert "worth another run" not in prose(decision.summary, study_of(case, designs, ["least-cost"], sweeps=True))


@pytest.mark.parametrize(("spread", "warned"), [(0.0, False), (100.0, True)])
def test_a_rival_within_the_spread_of_the_search_is_named(spread, warned, monkeypatch):
    monkeypatch.setattr("hxreport.report.chapters.assurance.SEARCH_SPREAD", spread)
    assert ("A longer search could yet put “Stand-alone” ahead" in prose(decision.summary, pair_study())) == warned
