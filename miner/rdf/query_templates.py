"""SPARQL from the Jinja templates in `queries/`."""

from functools import cache

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template

from miner.resources import QUERIES


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(QUERIES),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        auto_reload=False,
    )
    environment.filters |= {"lines": "\n".join, "nested": _nested}
    return environment


@cache
def _template(name: str) -> Template:
    template = _environment().get_template(f"{name}.rq.j2")
    template.globals = dict(template.globals)  # Each rendering copies them, which is slow for Jinja's ChainMap.
    return template


def _nested(text: str) -> str:
    """Jinja's `indent` would also break the line at a U+2028 within a literal."""
    return "  " + text.strip().replace("\n", "\n  ")


def render(template: str, /, **values: object) -> str:
    """Fill `queries/<template>.rq.j2`. Nothing is escaped here: pass terms that are already safe in SPARQL."""
    return _template(template).render(values)
