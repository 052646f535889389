"""Two ways to an OBDD, step by step: reducing the decision tree, and building from the parts."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from prenex.logic import (
    And,
    Formula,
    Ite,
    Or,
    Quantifier,
    Variable,
    atoms,
    free_variables,
    is_literal,
    outermost_block,
    postorder,
    quantify,
)
from prenex.textbook.choice import IN_ORDER, Chooser, arrange
from prenex.textbook.obdd import OBDD, Dag
from prenex.textbook.pictures import Diagram, DiagramNode
from prenex.textbook.rules import symbol
from prenex.textbook.steps import Trace
from prenex.textbook.tables import truth_table

# Written out as a formula, an OBDD can be exponentially longer than its diagram. Past this many
# symbols a step keeps the formula it started from, and only the diagram shows the result.
_READABLE = 120


def decision_tree(
    formula: Formula, choose: Chooser = IN_ORDER, trace: Trace | None = None
) -> Diagram:
    """The ordered decision tree over the free variables. Node n has the children 2n and 2n + 1."""
    trace = trace or Trace()
    order = tuple(arrange(choose, formula, free_variables(formula)))
    table = truth_table(formula, trace=Trace(trace.max_steps))
    width = 2 ** len(order)
    nodes = {
        n: DiagramNode(n, order[n.bit_length() - 1], 2 * n, 2 * n + 1) for n in range(1, width)
    }
    for row in table.rows:
        leaf = 1
        for name in order:
            leaf = 2 * leaf + row.inputs[table.variables.index(name)]
        nodes[leaf] = DiagramNode(leaf, value=row.values[-1])
    tree = Diagram(order, tuple(nodes[n] for n in sorted(nodes)), (1,))
    reason = "Each path is an assignment, and its leaf holds the formula's value."
    trace.record("decision tree", reason, formula, formula, formula, diagram=tree)
    return tree


def reduce_tree(formula: Formula, diagram: Diagram, trace: Trace | None = None) -> Diagram:
    """Reduce the formula's decision tree to its OBDD, rank by rank from the leaves up."""
    trace = trace or Trace()
    for variable in (None, *reversed(diagram.order)):
        target = formula if variable is None else Variable(variable)
        for reduction in (_redundant, _twins):
            rank = [node for node in diagram.nodes if node.variable == variable]
            rule, reason, stand_ins = reduction(rank)
            if stand_ins:
                diagram = _redirect(diagram, stand_ins)
                place = "Among the leaves" if variable is None else f"Among the tests of {variable}"
                reason = f"{place}, {reason}; that removes {_nodes(len(stand_ins))}."
                trace.record(rule, reason, target, formula, formula, diagram=diagram)
    return replace(diagram, marked=())


def _redundant(rank: list[DiagramNode]) -> tuple[str, str, dict[int, int]]:
    found = {node.id: node.low for node in rank if node.value is None and node.low == node.high}
    return "remove redundancies", "one whose two edges meet decides nothing", found


def _twins(rank: list[DiagramNode]) -> tuple[str, str, dict[int, int]]:
    first: dict[DiagramNode, int] = {}
    twins = {node.id: first.setdefault(replace(node, id=0), node.id) for node in rank}
    found = {old: new for old, new in twins.items() if old != new}
    return "share nodes", "equal ones need to stand only once", found


def _redirect(diagram: Diagram, stand_ins: dict[int, int]) -> Diagram:
    def new(old: int) -> int:
        return stand_ins.get(old, old)

    kept = (node for node in diagram.nodes if node.id not in stand_ins)
    nodes = tuple(replace(node, low=new(node.low), high=new(node.high)) for node in kept)
    marked = tuple(dict.fromkeys(stand_ins.values()))
    return Diagram(diagram.order, nodes, tuple(map(new, diagram.roots)), marked)


def _nodes(count: int) -> str:
    return f"{count} node{'s' * (count != 1)}"


def build_obdd(formula: Formula, choose: Chooser = IN_ORDER, trace: Trace | None = None) -> OBDD:
    """Build the OBDD of each subformula from those of its parts, a block of quantifiers at once."""
    trace = trace or Trace()
    names = [atom.name for atom in atoms(formula) if isinstance(atom, Variable)]
    dag = Dag(arrange(choose, formula, names))
    built: dict[Formula, int] = {}
    for part in _parts(formula):
        if isinstance(part, Quantifier):
            kind, block = type(part), outermost_block(part)
            watch = partial(_record_call, dag, kind, trace)
            body = built[_below_block(part)]
            built[part] = dag.quantify(kind, [x for x in block if x in names], [body], watch)
            rule, how = "quantify", f"{symbol(kind)}quant returns"
        else:
            built[part] = dag.combine(part, [built[child] for child in part.children])
            rule, how = "apply", "Combining the OBDDs of the operands gives"
        if part is formula or (part.children and not is_literal(part)):
            result = OBDD(dag, built[part])
            outcome = _nodes(result.size) if result.value is None else f"the leaf {result.root}"
            after = result.to_formula()
            after = after if trace.symbols(after) <= _READABLE else part
            diagram = dag.diagram([result.root], [result.root])
            trace.record(rule, f"{how} {outcome}.", part, part, after, diagram=diagram)
    return OBDD(dag, built[formula])


def _below_block(formula: Formula) -> Formula:
    kind = type(formula)
    while type(formula) is kind:
        (formula,) = formula.children
    return formula


def _parts(formula: Formula) -> list[Formula]:
    """The subformulas from the leaves up, less the quantifiers in the middle of a block."""
    parts = list(postorder(formula))
    needed = {formula}
    for part in parts:
        within = type(part) if isinstance(part, Quantifier) else None
        needed.update(child for child in part.children if type(child) is not within)
    return [part for part in parts if part in needed]


def _record_call(
    dag: Dag, kind: type[Quantifier], trace: Trace, levels: frozenset[int], nodes: tuple[int, ...]
) -> None:
    """One call of the quantification algorithm, as the equivalence that it rests on."""

    def call(levels: frozenset[int], nodes: tuple[int, ...]) -> Formula:
        names = [atom.name for i in sorted(levels) if isinstance(atom := dag.atoms[i], Variable)]
        parts = (OBDD(dag, node).to_formula() for node in dict.fromkeys(nodes))
        return quantify(kind, names, (And if kind.universal else Or).of(parts))

    before = call(levels, nodes)
    if trace.symbols(before) > _READABLE:
        return
    level = dag.top(*nodes)
    top = dag.atoms[level]
    lows, highs = zip(*(dag.branches(node, level) for node in nodes), strict=True)
    if level in levels:
        reason = f"The top variable {top} is quantified, so both its branches join the set."
        after = call(levels - {level}, lows + highs)
    else:
        reason = f"The top variable {top} stays, so each of its branches is quantified apart."
        after = Ite(top, call(levels, highs), call(levels, lows))
    diagram = dag.diagram(nodes, nodes)
    trace.record(f"{symbol(kind)}quant", reason, top, before, after, diagram=diagram)
