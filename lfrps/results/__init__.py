"""A fit for people: `fit` and `fit_em`, and the summary, plots and report of what they return."""
