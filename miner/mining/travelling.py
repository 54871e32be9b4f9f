"""The justifications that span several individuals, or rest on axioms that name some.

Explaining the extended modules only discovers causes. Each cause is then counted once over the whole region, so it does
not matter how many modules see a justification.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field

from miner.mining.context import Context
from miner.mining.finding import Finding
from miner.mining.local import Local
from miner.modules.extension import extend, silhouette
from miner.modules.instances import instances
from miner.modules.matching import Blame, Matcher
from miner.modules.region import gather_region
from miner.modules.shape import Shape
from miner.owl.forms import Form, Name, Sort, assertion_form, names
from miner.patterns.causes import Cause, cause_of, traits_of
from miner.reasoning.budget import Budget
from miner.reasoning.module import SOMEONE, Module

_STEPS_PER_ASSERTION = 2
"""The region may hold one assertion for this many steps of the budget."""
_STEPS_PER_INSTANCE = 6
_STEPS_PER_STATEMENT = 5


@dataclass
class Travelling:
    matcher: Matcher
    shapes: dict[Shape, list[Finding]] = field(default_factory=dict)
    blame: Blame = field(default_factory=Blame)
    modules: list[Module] = field(default_factory=list)
    """The inconsistent ones."""


def mine_travelling(context: Context, local: Local) -> Travelling:
    options = context.options
    options.progress("Extending modules", 0, None)
    region = gather_region(context.source, context.relevance, options.budget // _STEPS_PER_ASSERTION, context.notes)
    result = Travelling(Matcher(region, context.schema.declarations.guarded_properties))

    budget = context.budget()
    causes: dict[Cause, Finding | None] = dict.fromkeys(local.findings)
    met: set[Hashable] = set()
    for axioms, assertions in _candidates(context, local, result, budget):
        if not budget.spend(_STEPS_PER_INSTANCE):
            break
        if (sketch := _sketch(axioms, assertions)) not in met:
            met.add(sketch)
            budget.spend(_STEPS_PER_STATEMENT * (len(axioms) + len(assertions)))
            if (cause := cause_of(axioms, assertions, context.schema.declarations)) not in causes:
                pattern = context.generaliser.pattern_of(axioms, assertions)
                causes[cause] = None if pattern is None else Finding(cause, pattern)
    is_cut = budget.spent

    shapes: dict[Shape, list[Finding]] = defaultdict(list)
    for finding in filter(None, causes.values()):
        shapes[finding.cause.shape].append(finding)
    budget = context.budget()
    for done, (shape, findings) in enumerate(shapes.items()):
        options.progress("Counting in extended modules", done, len(shapes))
        if support := _count(result, shape, len(findings), budget):
            result.shapes[shape] = findings
            for finding in findings:
                finding.support = support
    result.matcher.settle(result.blame)
    if is_cut or budget.spent:
        context.notes.gap(
            "budget",
            "The budget was spent before all justifications that span several individuals were counted."
            " A larger --budget counts more.",
        )
    return result


def _candidates(
    context: Context, local: Local, result: Travelling, budget: Budget
) -> Iterator[tuple[frozenset[Form], frozenset[Form]]]:
    """Inconsistent sets of axioms and assertions, among which is an instance of every cause."""
    program, matcher, options = context.relevance.program, result.matcher, context.options
    reasoning = context.budget()
    no_data = Module(program, [], [SOMEONE, *program.nominals])
    [schema_alone] = context.explain([no_data], reasoning.share(reasoning.steps // 2), "The schema by itself")
    result.modules += [schema_alone.module] if schema_alone.found else []
    yield from ((axioms, frozenset()) for _, axioms in schema_alone.supports())

    for star, conflict in local.occurrences(list(local.deferred)):
        matcher.region.add(conflict)
        yield from ((axioms, frozenset(map(assertion_form, conflict))) for axioms in local.deferred[star])

    modules, cut = extend(matcher.region, context.relevance, context.options.max_module_size, reasoning)
    if cut:
        context.notes.gap(
            "module",
            f"{len(cut):,} extended modules, such as that of {context.prefixes.short(cut[0])}, have more than"
            f" {context.options.max_module_size:,} assertions and were cut."
            " A larger --max-module-size keeps them whole.",
        )
    alike: dict[Hashable, list[Module]] = defaultdict(list)
    for module in modules:
        alike[silhouette(module, context.relevance)].append(module)
    options.progress("Explaining extended modules", 0, None)
    explanations = context.explain([group[0] for group in alike.values()], reasoning, "{} extended modules")

    supports = []
    for group, explanation in zip(alike.values(), explanations, strict=True):
        supports += [(support, group) for support in explanation.supports() if support.parts]
        result.modules += group if explanation.found else []
    supports.sort(key=lambda item: len(item[0].parts) + len(item[0].axioms))
    for done, ((positions, axioms), group) in enumerate(supports):
        options.progress("Generalising", done, len(supports))
        named = {name.term for name in traits_of(axioms).constants}
        for module in group:
            parts = [module.parts[position] for position in positions]
            for assertions in instances(parts, named, matcher, context.relevance, budget):
                yield axioms, assertions


def _sketch(axioms: frozenset[Form], assertions: frozenset[Form]) -> Hashable:
    """A cheap key: candidates that share it have the same cause."""
    constants = traits_of(axioms).constants
    numbers: dict[Name, int] = {}
    ordered = sorted(assertions, key=lambda a: (a.op, a.args[1] if a.args[1][0] != Sort.INDIVIDUAL else (), a))
    return (
        axioms,
        *(
            numbers.setdefault(name, len(numbers)) if name.sort == Sort.INDIVIDUAL and name not in constants else name
            for name in names(ordered)
        ),
        *(assertion.op for assertion in ordered),
    )


def _count(result: Travelling, shape: Shape, causes: int, budget: Budget) -> int:
    total = 0
    for match in result.matcher.matches(shape, budget):
        budget.spend(2 + len(shape.assertions))
        total += result.matcher.count(match, result.blame, causes / shape.symmetries)
    return total // shape.symmetries
