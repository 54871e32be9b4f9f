"""Help that shows a command's own options first, and the shared ones under headings."""

import re

import click

_SECTIONS = {
    "Reading": ("graphs", "ignore_imports", "fetch_imports", "strict"),
    "Endpoints": ("timeout", "retries", "rate_limit", "sample"),
    "Reasoning": ("reasoner", "reasoner_timeout", "budget", "max_module_size", "time_limit"),
    "Large graphs": ("workers", "memory_limit", "scratch", "batch_size", "scheduler"),
}
_HEADINGS = {name: heading for heading, names in _SECTIONS.items() for name in names}
_RANGE = re.compile(r" +\[x>=?\d+\]$|; x>=?\d+(?=\]$)")
_SOURCE = "A SOURCE is the URL of a SPARQL endpoint, an RDF file, a folder, or - for standard input."


class SectionedCommand(click.Command):
    def format_help_text(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        super().format_help_text(ctx, formatter)
        if any(parameter.name == "sources" for parameter in self.params):
            formatter.write_paragraph()
            with formatter.indentation():
                formatter.write_text(f"{_SOURCE} Together they form one graph.")

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {heading: [] for heading in ("Options", *_SECTIONS)}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
                text = _RANGE.sub("", record[1]).replace("  [", " [")  # that a number is positive goes without saying
                sections[_HEADINGS.get(parameter.name or "", "Options")].append((record[0], text))
        for heading, records in sections.items():
            if records:
                with formatter.section(heading):
                    formatter.write_dl(records, col_max=26)
