"""The book: what notebooks show, how they are run, and how the site is put together."""
