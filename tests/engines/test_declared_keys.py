"""A new key cannot be forgotten: in the random scenarios, or by a shortcut."""

from typing import get_args

import pytest

import chainsim
from chainsim.analysis import paper
from chainsim.analysis.paper import scope
from chainsim.core.section import Section
from chainsim.engines.batch import one_firm, support
from chainsim.engines.model import Model
from chainsim.scenario.usage import choices_of, keys_in_use
from chainsim.tables import InvoiceFile, SalesFile
from tests.random_scenarios import random_scenario


def sections_in(annotation):
    if isinstance(annotation, type) and issubclass(annotation, Section):
        return [annotation]
    return [section for part in get_args(annotation) for section in sections_in(part)]


def schema_keys(section=chainsim.Scenario, table="", *, with_files):
    """Every key and choice of words, from the schema itself."""
    if issubclass(section, SalesFile | InvoiceFile):
        if not with_files:
            return set()
        reading = SalesFile.model_fields | InvoiceFile.model_fields
    else:
        reading = {}
    keys = set()
    for name, field in section.model_fields.items():
        if name in reading:
            continue
        if inner := sections_in(field.annotation):
            keys.update(*(schema_keys(x, f"{table}{name}.", with_files=with_files) for x in inner))
        elif choices := choices_of(field.annotation):
            keys |= {f"{table}{name}={x}" for x in choices if x != field.default}
        else:
            keys.add(table + name)
    return keys - {"format", "variants"}  # neither reaches an engine


def used_in(scenarios):
    return {key for scenario in scenarios for key in keys_in_use(scenario)}


def test_the_random_scenarios_use_every_key():
    """A file gives the engines nothing that a written value cannot."""
    keys = schema_keys(with_files=False)
    assert {"firms.credit_line.rate", "shocks.kind=outage", "links.lead_time.sd"} < keys
    assert keys - used_in(map(random_scenario, range(300))) == set()


def test_the_batch_engine_declares_every_key():
    assert schema_keys(with_files=True) - support.KEYS == set()


def test_the_plain_random_scenarios_use_the_rules_of_the_one_firm_path():
    rules = {x for x in one_firm.KEYS & schema_keys(with_files=False) if "lead_time." not in x}
    assert rules - used_in(random_scenario(x, plain=True) for x in range(100)) == set()


def test_a_default_value_is_no_use_of_a_key():
    scenario = chainsim.line(1).replace({"firms.f1.order_cost": 0, "firms.f1.capacity": 9})
    assert "firms.order_cost" not in keys_in_use(scenario)
    assert keys_in_use(scenario)["firms.capacity"] == "firms.f1.capacity"


def test_shortcuts_refuse_a_key_that_they_do_not_declare(monkeypatch):
    scenario = chainsim.line(1, periods=3, link={"lead_time": 0, "invoice_on": "order"})
    assert one_firm.can_run(Model.of(scenario))
    for module in one_firm, scope:
        monkeypatch.setattr(module, "KEYS", module.KEYS - {"firms.cash"})
    assert not one_firm.can_run(Model.of(scenario))
    for solve in chainsim.optimum, paper.SingleFirm.of:
        with pytest.raises(chainsim.InputError, match=r"firms\.f1\.cash: this key is no part"):
            solve(scenario)
