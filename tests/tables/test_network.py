import openpyxl
import pytest

import chainsim
from chainsim.core.errors import InputError
from chainsim.tables import Arc, Stage, read_network
from chainsim.tables.key_text import as_flags

STAGES = "name,cost,time / A,1,2 / B,3,4"
ARCS = "source,target / A,B"


@pytest.fixture
def network(save):
    def read(stages=STAGES, arcs=ARCS, **keys):
        return read_network(save(stages, "stages.csv"), save(arcs, "arcs.csv"), keys)

    return read


def test_plain_headers(samples):
    found = read_network(samples / "stages.csv", samples / "arcs.csv")
    assert found.stages == (
        Stage("Mill", 1200.5, 14),
        Stage("Press", 3, 2.5),
        Stage("Café shop", 0, 0, 40, 6.5, 0.95),
        Stage("Web shop", 1, 1, 1500, 200, 0.9),
    )
    assert found.arcs[:2] == (Arc("Mill", "Press", 2.5), Arc("Press", "Café shop", 1))


def test_units_in_headers_and_cells(network):
    stages = "Stage,Cost ($),Lead time (weeks),Service level / A,$2,2,95% / B,1,1,90"
    found = network(stages, "Seller,Buyer / a, b")
    assert [(s.cost, s.time, s.service_level) for s in found.stages] == [(2, 14, 0.95), (1, 7, 0.9)]
    assert found.arcs == (Arc("A", "B", 1),)


def test_a_blank_cost_is_a_zero_that_is_reported(network):
    found = network("name,cost,time / A,,2 / B,3,4")
    assert found.stages[0].cost == 0
    assert "a cost is blank" in found.report


def test_both_tables_may_be_sheets_of_one_workbook(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "chain.xlsx"
    for text in (ARCS, STAGES):
        sheet = book.create_sheet()
        for row in text.split(" / "):
            sheet.append(row.split(","))
    book.save(path)
    found = read_network(path, path)
    assert (found.stages[1], found.arcs) == (Stage("B", 3, 4), (Arc("A", "B"),))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"stages": STAGES + " / A,5,6"}, "stages.csv, row 4: 'A' .* is in row 2 too"),
        ({"stages": STAGES + " / C,-5,6"}, "stages.csv, row 4: '-5' under 'cost' is negative"),
        ({"stages": STAGES + " / ,5,6"}, "stages.csv, row 4: the stage has no name"),
        ({"stages": "name,sd / A,1"}, "row 2: .* has no demand"),
        ({"stages": "name,service level / A,1.65"}, "row 2: '1.65' .* is no share"),
        ({"stages": "cost,time / 1,2"}, "stages.csv: .*call it 'name'"),
        ({"arcs": ARCS + " / A,B"}, "arcs.csv, row 3: .* is in row 2 too"),
        ({"arcs": ARCS + " / A,Bb"}, "arcs.csv, row 3: 'Bb' .* no stage .*did you mean 'B'"),
        ({"arcs": ARCS + " / B,B"}, "arcs.csv, row 3: .* cannot supply itself"),
        ({"arcs": "from,to,units / A,B,0"}, "row 2: '0' under 'units' must be above 0"),
        ({"decimal": ";"}, "decimal: ';' is not allowed"),
    ],
)
def test_faults(network, keys, message):
    with pytest.raises(InputError, match=message):
        network(**keys)


PARTS = "Part no,Description,Unit cost / A,Frame,1 / B,Wheel,2 / C,Spoke,3 / D,Bike,4"
BILL = (Arc("A", "D"), Arc("B", "D", 2), Arc("C", "B", 36))


@pytest.mark.parametrize(
    "lines",
    [
        "Parent item,Child item,Qty per,Supplier / D,A,1,Mill / D,B,2,Mill / B,C,36,Wire",
        "Product,Component,Quantity / D,A,1 / ,B,2 / B,C,36",
        "Level,Part no,Qty / 0,D, / 1,A,1 / 1,B,2 / 2,C,36",
        "Level,Part no,Qty / 1,D,1 / 1.1,A,1 / 1.2,B,2 / 1.2.1,C,36",
    ],
)
def test_bills_of_materials(network, lines):
    found = network(PARTS, lines)
    assert ([stage.cost for stage in found.stages], found.arcs) == ([1, 2, 3, 4], BILL)


def test_an_indented_bill_is_both_tables_and_lists_a_shared_assembly_once(network):
    bill = "Level,Part,Qty,Cost / 0,D,,4 / 1,B,2,2 / 2,C,36,3 / 1,A,1,1 / 2,B,1,2 / 3,C,36,3"
    found = network(bill, bill)
    assert len(found.stages) == 4
    assert set(found.arcs) == {*BILL, Arc("B", "A")}


@pytest.mark.parametrize(
    ("tables", "keys", "stage", "arc"),
    [
        ({"arcs": "Ka,Ko / B,A"}, {"arcs.source_column": "Ko", "arcs.target_column": "Ka"}, 3, 1),
        ({"arcs": "from,to,Ka / A,B,7"}, {"arcs.units_column": "Ka"}, 3, 7),
        ({"arcs": ARCS + " / A,B"}, {"arcs.repeats": "each"}, 3, 2),
        ({"stages": "name,time,Ka / A,1,5 / B,1,9"}, {"stages.cost_column": "Ka"}, 9, 1),
    ],
)
def test_what_is_in_doubt_is_asked_with_a_key_that_works(network, tables, keys, stage, arc):
    with pytest.raises(InputError) as stop:
        network(**tables)
    assert as_flags(keys) in str(stop.value)
    found = network(**tables, **keys)
    assert (found.stages[1].cost, found.arcs) == (stage, (Arc("A", "B", arc),))


def test_the_fence_round_a_pasted_table_is_no_arc(save):
    path = save("```csv / From,To,Units / Mill,Press,2 / Press,Shop,1 / ```")
    assert chainsim.inspect(path, "arcs").total == 3
