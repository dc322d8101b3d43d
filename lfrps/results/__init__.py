"""A fit for people: `fit` and `fit_em`, and the summary and plots of what they return."""
