"""Definitions that HermiT need only apply where their class, or its complement, is asserted.

Told that `:Calm equivalentTo not :Windy and not :Rainy`, HermiT makes every individual choose among the three. It need
not, if Calm gets a second name for its complement, and each of the two implies its side of the definition. A model of
that is one of the definition, once Calm is read as what defines it (lazy unfolding).
"""

from collections.abc import Collection

import networkx as nx

from miner.owl.forms import NOTHING, THING, Form, Name, Op, Sort, Tree, names


def unfoldable(statements: Collection[Form]) -> dict[Form, tuple[Name, Tree]]:
    """The equivalences that define a class once and without a cycle, each with that class and its expression.

    A class that another axiom starts from is left as it is, with all in its definition: there the two names would
    turn a rule into a choice.
    """
    definitions: dict[Name, tuple[Form, Tree]] = {}
    premises: list[Tree] = [THING, NOTHING]
    for statement in statements:
        match statement:
            case Form(Op.EQUIVALENT_CLASS | Op.DEFINITION, (Name(Sort.CLASS, _) as cls, Form() as meaning)) | Form(
                Op.EQUIVALENT_CLASS, (Form() as meaning, Name(Sort.CLASS, _) as cls)
            ) if cls not in definitions:
                definitions[cls] = statement, meaning
            case Form(Op.SUBCLASS, (sub, _)):
                premises.append(sub)
            case Form(op, _) if op not in (Op.TYPE, Op.LINK, Op.DOMAIN, Op.RANGE):
                premises.append(statement)
    uses: nx.DiGraph[Name] = nx.DiGraph()
    uses.add_nodes_from(definitions)
    for cls, (_, expression) in definitions.items():
        uses.add_edges_from((cls, name) for name in names([expression]) if name in definitions)
    kept = {name for name in names(premises) if name in definitions} | set(nx.nodes_with_selfloops(uses))
    kept.update(cls for cycle in nx.strongly_connected_components(uses) if len(cycle) > 1 for cls in cycle)
    kept.update([cls for layer in nx.bfs_layers(uses, list(kept)) for cls in layer])
    return {statement: (cls, meaning) for cls, (statement, meaning) in definitions.items() if cls not in kept}
