"""The shape of the code itself."""

import grimp
import networkx


def test_no_module_imports_another_in_a_circle():
    """Imports for types, and those inside functions, count too."""
    modules = grimp.build_graph("chainsim", cache_dir=None)
    graph = networkx.DiGraph(
        (module, imported)
        for module in modules.modules
        for imported in modules.find_modules_directly_imported_by(module)
    )
    assert graph.has_edge("chainsim.results.result", "chainsim.results.folder")
    assert [x for x in networkx.strongly_connected_components(graph) if len(x) > 1] == []
