"""Forms, changes and what is saved, without a server."""

import io
import tomllib
import zipfile

import pytest

import chainsim
from chainsim.scenario import parts
from chainsim.workbench import examples, exploring, handover
from chainsim.workbench.case import Case, Origin
from chainsim.workbench.desk import Desk
from chainsim.workbench.differences import changes_between
from chainsim.workbench.forms import filled_in, form_of
from chainsim.workbench.jobs import Job
from tests.making import ROOT

EVERY_KEY = ROOT / "tests" / "stored" / "format-1" / "every-key.toml"
CASCADE = (ROOT / "scenarios" / "cascade.toml").read_text()
CASH = ["firms", "mill", "cash"]


def opened(path):
    return Case.of(chainsim.load(path), Origin.of(path, is_users=True))


@pytest.fixture
def case(tmp_path):
    (tmp_path / "mine.toml").write_text(CASCADE)
    return opened(tmp_path / "mine.toml")


def entries(case):
    scenario = case.base
    named = (
        [x, name] for x in ("firms", "suppliers", "customers") for name in getattr(scenario, x)
    )
    for owner in [[], *named, *(["links", x] for x in range(len(scenario.links)))]:
        form = form_of(case, owner)
        yield from form["first"] + form["more"]
    for table in ("shocks", "debts", "scheduled"):
        yield from form_of(case, [table])["rows"]


def test_a_field_that_is_sent_back_as_it_was_shown_changes_nothing():
    case = opened(EVERY_KEY)
    filled = [x for x in entries(case) if x.get("text") or "key" not in x]
    assert len(filled) > 50
    for entry in filled:
        typed = (
            {x["key"]: x["text"] for x in entry["fields"]} if "fields" in entry else entry["text"]
        )
        assert filled_in(case, entry["address"], typed).listed == [], entry["address"]


def test_every_key_of_a_firm_and_a_link_has_a_field_with_help(case):
    for owner, table in (["firms", "mill"], parts.Firm), (["links", 1], parts.Link):
        form = form_of(case, owner)
        fields = {x["key"]: x for x in form["first"] + form["more"]}
        assert fields.keys() == table.model_fields.keys() - {"seller", "buyer"}
        assert [key for key, x in fields.items() if not x["help"]] == []
    assert fields["price"]["unit"] == "money"
    assert "10 days" in fields["lead_time"]["unit"]


@pytest.mark.parametrize(
    ("address", "typed", "changes"),
    [
        (CASH, "5", {"firms.mill.cash": 5}),
        (CASH, "", {"firms.mill.cash": 0}),
        (["firms", "mill", "group"], "12", {"firms.mill.group": "12"}),
        (["links", 0, "take_discount"], "auto", {}),
        (
            ["firms", "mill", "policy"],
            {"kind": "base-stock", "level": "6"},
            {"firms.mill.policy.level": 6},
        ),
        (
            ["customers", "shop", "demand"],
            {"kind": "poisson", "mean": "10"},
            {"customers.shop.demand": {"kind": "poisson", "mean": 10}},
        ),
        (
            ["shocks", 0],
            {"kind": "payment-stop", "party": "shop", "start": "5", "end": "6"},
            {"shocks.1.end": 6},
        ),
        (["shocks", 0], None, {"shocks": []}),
    ],
)
def test_an_edit_is_the_least_change_that_a_variant_can_write(case, address, typed, changes):
    assert filled_in(case, address, typed).changes == changes


@pytest.mark.parametrize(
    ("address", "typed", "message"),
    [
        (CASH, "5,000", "write 5,000 with no separators"),
        (["links", 2, "terms"], "net 90000", "12,857 periods is past"),
        (["firms", "mill", "credit_line"], {"limit": "x"}, "limit: should be a number"),
        (
            ["firms", "mill", "policy"],
            {"kind": "min-max", "minimum": ""},
            "minimum: this policy needs",
        ),
        (["period"], "", "the scenario sets this"),
    ],
)
def test_a_fault_is_told_without_the_way_to_its_field(case, address, typed, message):
    with pytest.raises(chainsim.InputError, match=f"^{message}"):
        filled_in(case, address, typed)


def test_the_differences_between_two_scenarios_turn_one_into_the_other():
    base = chainsim.load(ROOT / "scenarios" / "remedies.toml")
    for changes in base.variants.values():
        other = base.replace(changes)
        found = changes_between(base.to_dict(), other.to_dict())
        assert found
        assert base.replace({x.path: x.now for x in found}) == other


def test_long_terms_warn_until_the_horizon_is_longer_for_both_runs(case):
    def shown(case):
        *_, found = exploring.figures(Job(0), case, "mill", 2)
        return " ".join(found["warnings"]), [len(x["mean"]) for x in found["forecast"]["lines"]]

    case = filled_in(case, ["links", 2, "terms"], "net 140")
    warnings, lengths = shown(case)
    assert ("the run ends before" in warnings, lengths) == (True, [26, 26])
    case = filled_in(case, ["periods"], "52")
    assert shown(case) == ("", [52, 52])
    text = handover.scenario_file(case).content.decode()
    assert text.startswith(CASCADE.replace("periods = 26", "periods = 52"))
    assert tomllib.loads(text)["variants"] == {"changed": {"links.mill:factory.terms": "net 140"}}


def test_saving_adds_to_the_file_as_it_now_is_and_keeps_its_line_ends(case):
    path = case.origin.path
    kept = filled_in(case, CASH, "5").keeping('a "b".c')
    edited = b"\xef\xbb\xbf" + (CASCADE + "# added meanwhile").replace("\n", "\r\n").encode()
    path.write_bytes(edited)
    assert handover.unsaved(handover.saved(kept)) == {}
    written = path.read_bytes()
    assert written.startswith(edited)
    assert written.count(b"\n") == written.count(b"\r\n")
    assert chainsim.load(path).variants == {'a "b".c': {"firms.mill.cash": 5}}
    with pytest.raises(chainsim.InputError, match="one of their names"):
        handover.saved(kept)
    assert path.read_bytes() == written


def test_a_download_holds_data_files_from_other_folders(tmp_path):
    (tmp_path / "sales.csv").write_text(
        "date,units\n2025-01-06,5\n2025-01-13,7\n2025-01-20,6\n2025-01-27,8\n"
    )
    (tmp_path / "in").mkdir()
    demand = 'demand = { kind = "forecast", file = "../sales.csv" }'
    path = tmp_path / "in" / "mine.toml"
    path.write_text(CASCADE.replace('demand = { kind = "normal", mean = 10, sd = 1.5 }', demand))
    case = filled_in(opened(path), CASH, "5")
    zipfile.ZipFile(io.BytesIO(handover.scenario_file(case).content)).extractall(
        tmp_path / "a" / "b"
    )
    copy = chainsim.load(tmp_path / "a" / "b" / "mine.toml")
    assert (
        chainsim.simulate(copy).summary()["firms"]
        == chainsim.simulate(case.base).summary()["firms"]
    )
    assert copy.variants == {"changed": {"firms.mill.cash": 5}}


def test_every_example_opens_and_none_can_be_written_to(tmp_path):
    desk = Desk(tmp_path, None)
    for name in examples.EXAMPLES:
        desk.open(name)
        assert desk.shown()["open"]["file"] == f"{name}.toml"
        with pytest.raises(chainsim.InputError, match="no file of yours"):
            handover.saved(desk.case)


def test_a_new_draft_keeps_the_variants_that_fit_it_and_names_the_others(case, tmp_path):
    desk = Desk(tmp_path, None)
    both = filled_in(case, CASH, "5").keeping("fits").trying({"links.mine:smelter.price": 2})
    desk.take_draft(both.keeping("does not"))
    case.origin.path.write_text(CASCADE.replace("mine", "pit"))
    (lost,) = desk.take_draft(opened(case.origin.path))
    assert (list(desk.case.variants), lost.startswith("'does not'")) == (["fits"], True)
