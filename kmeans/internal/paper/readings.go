package paper

// Where the paper's text slips or is silent, we read it as follows.
//
//   - 1.4. The text: The objective sums weights over C, and measures distances to C. Ours: Over and to the
//     chosen set S.
//   - Algorithm 1; 5. The text: Weights round up in units of ε · cost(L) / n; or to the closest, in units
//     of OPT / n. Ours: Algorithm 1's, with exponents from 0. A weight of 0 stays 0. Reported costs use the
//     true weights.
//   - Algorithm 1; 2; 5. The text: The dissection is of L, or of the input; a basic region has one point of
//     L, or one candidate. Ours: Of all clients and candidates; at most one candidate that can move.
//   - Algorithm 1; 4. The text: The stopping rule uses cost(L); the proof uses cost(OPT). Ours: cost(L),
//     with k the present number of sites.
//   - 2, the moat lemma. The text: A point is in a moat with probability at most γ log L. Ours: At most 2 d
//     γ log L: the proof counts one side of a line, on one axis.
//   - 5. The text: A list has δ centres. Ours: At most δ.
//   - 5, Proposition "DP". The text: OPT_δ names both the output and the best swap. Ours: The output gains
//     at least 1 − ε of the best swap's gain. The lemma before it bounds the error by a share of the cost,
//     not of the gain, so a small gain needs a finer grid.
