"""The analyses of Ghilotti et al.: empirical Bayes, and full Bayes by quadrature or MALA."""
