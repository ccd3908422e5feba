"""Statistics beyond the paper, on arrays alone: whether there is a bubble, and since when.

The test follows the equations of docs/evidence.md. `bubble_test` puts together the null model of
`noise`, the statistic of `stretches`, the p-value of `bootstrap`, and `psy`.

The change-point estimator follows those of docs/likelihood.md. `posterior` puts together `priors`
and the marginal likelihoods of `lead_in` and `bubble`, which are made of `segments`. The
LPPLS fits reach it as `curves`.

In every array, time runs forwards along the last axis.
"""
