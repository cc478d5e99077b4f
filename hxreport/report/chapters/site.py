"""Site targets: what sharing heat between plants can save, by which route, and where the heat flows."""

from collections.abc import Iterator

from hxreport.network.design import OPTION_NAMES
from hxreport.report.chapters.carriers import carrier_details, carrier_findings
from hxreport.report.chapters.plants import pinch_text
from hxreport.report.document import Block, Callout, Cell, Column, Figure, Heading, Paragraph, Table
from hxreport.report.figures.cascades import shown_transfers, side_by_side
from hxreport.report.figures.curves import site_curves
from hxreport.report.figures.savings import plant_ranges
from hxreport.report.figures.site_map import is_to_scale, shown_links, site_map
from hxreport.report.quantities import HEAT, LENGTH, PERCENT, TEMPERATURE, Units
from hxreport.report.wording import listed
from hxreport.study import Study
from hxreport.targets.results import IntegrationTarget, SiteTargets

SAME_SAVINGS = 1e-5  # relative
MOST_ROWS = 40  # a longer table is only in results.xlsx
MOST_BARS = 24
_REGIONS = {"effective": "effective", "assisting-above": "assisting, above", "assisting-below": "assisting, below"}


def chapter(study: Study, units: Units) -> Iterator[Block]:
    assert study.site
    site = study.site
    yield Heading("Site targets")
    if site.no_savings_reason:
        yield Callout(site.no_savings_reason, "Integration saves nothing on this site.")
    else:
        limits = " These are limits at ΔTmin, whatever the cost; a design takes only the part that pays."
        yield Paragraph(comparison(study, site, units) + limits * bool(study.economics))
        yield route_table(study, site)
    caption = "Grand composite curves. Heat can be saved only where one plant has a surplus above another's pinch."
    if site.combined_pinches:
        caption += f" The combined pinch is at {pinch_text(site.combined_pinches, units)}."
    yield Figure("site curves", caption, site_curves(site, units))
    if not site.no_savings_reason:
        yield from carrier_findings(study, site, units)
        if len(study.plants) > 2:
            yield _map(study, OPTION_NAMES["direct"], site.direct, units, in_pdf=True)


def appendix(study: Study, units: Units) -> Iterator[Block]:
    assert study.site
    if not study.site.no_savings_reason:
        yield Heading("Site targets in detail")
        yield from _flows(study, study.site, units)
        yield from _shares(study, study.site, units)
        yield from carrier_details(study, study.site, units)


def routes(study: Study, site: SiteTargets) -> dict[str, IntegrationTarget]:
    """By the names of the options that take them."""
    steam = {OPTION_NAMES["steam"]: site.steam} if study.case.settings.general.steam_levels else {}
    return {OPTION_NAMES["direct"]: site.direct, OPTION_NAMES["indirect"]: site.indirect, **steam}


def _map(study: Study, name: str, target: IntegrationTarget, units: Units, *, in_pdf: bool) -> Figure:
    scale = "Plants stand at their coordinates." if is_to_scale(study.case, target) else "The map is not to scale."
    caption = f"Heat sent between plants at the target of “{name}”. {scale}"
    if (drawn := len(shown_links(target))) < (links := len({(t.supplier, t.receiver) for t in target.transfers})):
        caption += f" The {drawn} largest of {links} links are shown."
    return Figure(f"site map {name}", caption, site_map(study.case, target, units), in_pdf)


def comparison(study: Study, site: SiteTargets, units: Units) -> str:
    direct, indirect, alone = site.direct.savings, site.indirect.savings, sum(p.hot_utility for p in study.plants)
    text = (
        f"Direct integration, in which process streams are piped between plants, can save {units.text(direct, HEAT)}, "
        f"or {units.text(direct / alone, PERCENT)} of the site's heating. Indirect integration, through loops of a "
        "heat-transfer fluid, "
    )
    if indirect > direct * (1 + SAME_SAVINGS):
        text += f"can save {units.text(indirect, HEAT)}, because a loop also serves streams that may not meet directly."
    elif indirect >= direct * (1 - SAME_SAVINGS):
        text += "can save just as much."
    else:
        amount = units.text(indirect, HEAT) if indirect else "nothing"
        text += f"can save {amount}, because its heat has to cross two minimum approaches instead of one."
    if OPTION_NAMES["steam"] in routes(study, site):
        amount = units.text(site.steam.savings, HEAT) if site.steam.savings else "nothing"
        text += f" Steam at the given levels can save {amount}."
    return text


def route_table(study: Study, site: SiteTargets, title: str = "Site targets by route") -> Table:
    hot, cold = sum(p.hot_utility for p in study.plants), sum(p.cold_utility for p in study.plants)
    rows: list[list[Cell]] = [["Stand-alone", hot, cold, None, None, None, None]]
    for name, target in routes(study, site).items():
        loads = [sum(share.hot_utility for share in target.shares), sum(share.cold_utility for share in target.shares)]
        effective = sum(transfer.heat for transfer in target.transfers) - target.assisting
        rows.append([name, *loads, target.savings, target.savings / hot if hot else None, effective, target.assisting])
    columns = [Column(name, HEAT) for name in ("Hot utility", "Cold utility", "Savings")]
    columns += [Column("Savings", PERCENT), Column("Effective heat", HEAT), Column("Assisting heat", HEAT)]
    return Table(title, [Column("Route"), *columns], rows)


def _flows(study: Study, site: SiteTargets, units: Units) -> Iterator[Block]:
    case, saving = study.case, {name: target for name, target in routes(study, site).items() if target.transfers}
    text = (
        "Effective heat leaves one plant below its pinch and enters another above its pinch, where it replaces utility."
    )
    if any(target.assisting for target in saving.values()):
        text += (
            " Assisting heat flows above or below both pinches. It saves nothing itself, but frees a plant to send or "
            "take more effective heat."
        )
    else:
        text += " No assisting heat, above or below both pinches, is needed."
    yield Paragraph(text, "Heat flows between plants.")
    for name, target in saving.items():
        first = target is site.direct
        caption = f"Heat cascades at the target of “{name}”. Temperatures are on the site scale and not in proportion."
        if first and site.combined_pinches:
            caption += " The bold one is the combined pinch."
        if (shown := len(shown_transfers(target))) < len(target.transfers):
            caption += f" {shown} large transfers of the {len(target.transfers)} are shown."
        differs = target is site.indirect and target.savings < site.direct.savings * (1 - SAME_SAVINGS)
        yield Figure(
            f"cascades {name}", caption, side_by_side(site, target, study.plants, first, units), first or differs
        )
        if len(case.plants) > 2 and not first:
            yield _map(study, name, target, units, in_pdf=False)
    rows: list[list[Cell]] = [
        [name, t.supplier, t.receiver, _REGIONS[t.region], t.heat, t.high, t.low, case.distance(t.supplier, t.receiver)]
        for name, target in saving.items()
        for t in target.transfers
    ]
    columns = [*map(Column, ("Route", "From", "To", "Kind")), Column("Heat", HEAT)]
    columns += [Column("Highest", TEMPERATURE), Column("Lowest", TEMPERATURE), Column("Distance", LENGTH)]
    note = "Temperatures are those at which the heat arrives, on the site scale."
    yield Table("Heat sent between plants", columns, rows, note=note, in_pdf=len(rows) <= MOST_ROWS)


def _shares(study: Study, site: SiteTargets, units: Units) -> Iterator[Block]:
    rows: list[list[Cell]] = [
        [name, s.plant, s.hot_utility, s.cold_utility, s.savings, *(s.savings_range or (None, None)), s.lost_if_shut]
        for name, target in routes(study, site).items()
        for s in target.shares
        if target.savings
    ]
    heats = ("Hot utility", "Cold utility", "Saving", "Least possible", "Most possible", "Site's loss if shut")
    columns = [Column("Route"), Column("Plant"), *(Column(name, HEAT) for name in heats)]
    several = len(study.plants) > 2
    if several:
        text = (
            "Many sets of links reach the same site savings; the one shown has few and short links. Each plant's "
            "own saving can lie anywhere in its range, which matters when the savings are shared out."
        )
        yield Paragraph(text + _most_missed(site.direct, units), "Each plant's part.")
        known = [s for s in site.direct.shares if s.savings_range and s.lost_if_shut is not None]
        if len(shares := sorted(known, key=lambda share: -(share.lost_if_shut or 0.0))[:MOST_BARS]) > 1:
            part = f", for {len(shares)} of the plants" if len(shares) < len(study.plants) else ""
            yield Figure(
                "plant ranges", f"Ranges and shutdown losses, direct route{part}.", plant_ranges(shares, units)
            )
    note = "A dash is a figure that the time limit left open." if any(None in row for row in rows) else ""
    title = "Each plant's part in the savings"
    yield Table(title, columns, rows, note=note, in_pdf=several and len(rows) <= MOST_ROWS)


def _most_missed(target: IntegrationTarget, units: Units) -> str:
    losses = {share.plant: share.lost_if_shut for share in target.shares if share.lost_if_shut is not None}
    if len(losses) < len(target.shares) or not (worst := max(losses.values())):
        return ""
    vital = [plant for plant, loss in losses.items() if loss >= worst * (1 - SAME_SAVINGS)]
    return f" Direct integration loses most, {units.text(worst, HEAT)}, in a shutdown of {listed(vital, word='or')}."
