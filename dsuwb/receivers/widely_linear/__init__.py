"""``wl_dd``, a widely linear, decision-directed blind receiver. It is not from the paper.

It starts as the code's matched filter. It makes a new filter after 16 symbols, and again whenever the run has
grown by the factor ``growth``, or by its square past 6M symbols. It never uses a later window.

1. Acquire. The signature is the least eigenvector of R⁻³ in the code's subspace, with R loaded by no more
   than our user's own estimated power calls for. Its minimum-variance filter is turned to make the mean of y²
   positive, and gives first decisions. Wrong decisions can confirm themselves, so later ones are compared
   with these from time to time.
2. Fit. The decided signal is taken out of the covariance. Eigenvalues above the largest that noise alone
   would give, the Marchenko–Pastur edge, count as interference, and the rest as white noise. Weighted least
   squares in the code's subspace then gives the signature, and whitening it gives the filter.
3. Decide again, with each window's own influence on the filter left out, up to three times.
4. Check, from about 1.5 M symbols on, as the synchroniser does. A fit in doubt meets the synchroniser's
   further guesses, unless an SNR under 10 dB explains the doubt. If one gives a sure lock with other
   decisions, the synchroniser takes over at the lent timing.
"""
