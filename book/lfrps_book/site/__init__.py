"""The book: what notebooks show, how they are run, and how the site is put together."""

from lfrps._moved import former_names

__getattr__ = former_names("lfrps.site")
