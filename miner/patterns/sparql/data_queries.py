"""Queries about the data alone, for classes and properties that are already known."""

from collections.abc import Collection, Container, Mapping, Sequence
from dataclasses import replace

from miner.owl.forms import Form, Name, Op, Sort, is_assertion, names, renamed
from miner.patterns.pattern import Pattern
from miner.patterns.sparql.filters import in_column_order
from miner.patterns.sparql.halves import halves
from miner.patterns.sparql.queries import select_of, where_of
from miner.rdf.sparql import encoded, is_writable, string
from miner.rdf.terms import Term, is_blank, is_iri, split_literal

_PARTICULARS = (Sort.INDIVIDUAL, Sort.LITERAL)


def cause_query(
    statements: Sequence[Form],
    conditions: Sequence[Form] = (),
    limit: int | None = 100,
    *,
    guarded: Container[Term] = (),
    taken: Collection[Name] = (),
    comment: Sequence[str] = (),
) -> str:
    """The matches of a cause's assertions. Its axioms are taken for granted, so the store need not hold them.

    A variable takes no individual or literal that the statements or `taken` name. On the properties of `guarded`,
    and those to which the statements give a range, a literal is ill-typed only if a condition says so.

    No query can name a blank node. Where an assertion has one, a variable stands in, and the axioms about the node
    are matched too. Every match is then still a contradiction, though perhaps through another node.
    """
    matched = _to_match(statements)
    awkward = dict.fromkeys(name for name in names([*matched, *conditions]) if _is_awkward(name))
    stand_ins = {name: Name(name.sort, f"?term{number}") for number, name in enumerate(awkward, 1)}

    def written(forms: Sequence[Form]) -> Sequence[Form]:
        return [renamed(form, lambda name: stand_ins.get(name, name)) for form in forms] if stand_ins else forms

    ranged = set(names(statement.args[0] for statement in statements if statement.op == Op.RANGE))
    properties = (name for name in names(matched) if name in ranged or name.term in guarded)
    open_sorts = {name.sort for name in names(written(matched)) if name.is_variable}.intersection(_PARTICULARS)
    constants = [name for name in dict.fromkeys([*names(statements), *taken]) if name.sort in open_sorts]
    schema, data = halves(
        written(matched),
        written(conditions),
        guarded={stand_ins.get(name, name).term for name in properties},
        taken=[name for name in constants if not name.is_variable and is_writable(name.term)],
        fixed={variable for name, variable in stand_ins.items() if not is_blank(name.term)},
    )
    pins = [f"FILTER ({_identifies(variable.term, name.term)})" for name, variable in stand_ins.items()]
    unseen = (name for name in constants if _is_awkward(name) and not is_blank(name.term) and name not in stand_ins)
    pins += (
        f"FILTER (!({_identifies(variable.term, name.term)}))"
        for name in unseen
        for variable in (*schema.variables, *data.variables)
        if variable.sort == name.sort
    )
    columns = [name.term for name in in_column_order(schema.variables + data.variables) if name.sort in _PARTICULARS]
    return select_of(columns, where_of(schema, replace(data, filters=pins + data.filters)), comment, limit)


def data_query(
    pattern: Pattern,
    match: Mapping[Name, Term],
    limit: int | None = None,
    *,
    guarded: Container[Term] = (),
    members: Collection[Name] = (),
) -> str:
    """The matches of a pattern that extend one row of its `schema_query`.

    `guarded` are the schema's guarded properties, and `members` all members of the matched owl:AllDifferent axioms.
    """

    def bound(forms: Sequence[Form]) -> list[Form]:
        return [renamed(form, lambda name: Name(name.sort, match.get(name, name.term))) for form in forms]

    return cause_query(bound(pattern.statements), bound(pattern.conditions), limit, guarded=guarded, taken=members)


def _is_awkward(name: Name) -> bool:
    return name.sort != Sort.CONSTANT and not name.is_variable and not is_writable(name.term)


def _to_match(statements: Sequence[Form]) -> list[Form]:
    """The assertions and the axioms with variables, and all that is tied to them by blank nodes."""
    matched = [s for s in statements if is_assertion(s) or any(name.is_variable for name in names([s]))]
    if not matched:
        return list(statements)
    for statement in matched:
        blanks = {name for name in names([statement]) if is_blank(name.term)}
        matched += [s for s in statements if s not in matched and not blanks.isdisjoint(names([s]))]
    return matched


def _identifies(variable: str, term: Term) -> str:
    if is_blank(term):
        return f"isBlank({variable})"
    if is_iri(term):
        return f"isIRI({variable}) && ENCODE_FOR_URI(STR({variable})) = {encoded(term)}"
    text, datatype, language = split_literal(term)
    if language:
        return (
            f"isLiteral({variable}) && STR({variable}) = {string(text)} && LCASE(LANG({variable})) = {string(language)}"
        )
    return (
        f"isLiteral({variable}) && STR({variable}) = {string(text)}"
        f" && ENCODE_FOR_URI(STR(DATATYPE({variable}))) = {encoded(datatype)}"
    )
