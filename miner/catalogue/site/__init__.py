"""The catalogue as a static site."""

from miner.catalogue.site.site_files import ENTRIES, write_site

__all__ = ["ENTRIES", "write_site"]
