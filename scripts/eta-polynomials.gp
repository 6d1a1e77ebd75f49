\\ Writes fixtures/eta-polynomials.tsv:  gp -q -f scripts/eta-polynomials.gp > fixtures/eta-polynomials.tsv
\\
\\ The polynomial of f = (-1)^((l-1)/2) l eta(l tau)^2 eta(tau)^(2a), with a = -l mod 12. Its coefficients
\\ are found by linear algebra, as those of the one monic relation between the q-series of f, E4, E6, Delta.

default(parisizemax, 2^30);
[X, E4, E6, Delta, q]; \\ in this order of priority

relation(l) = {
  my(a = -l % 12, m = (a * l + 1) / 12, exponents = List());
  \\ Every monomial of the right weight, however low its power of Delta.
  for (k = 1, l + 1, my(w = (a + 1) * k, e = w / 2 % 2);
    for (t = 0, (w - 6 * e) \ 12, listput(exponents, [l + 1 - k, (w - 6 * e - 12 * t) / 4, e, t])));
  \\ A form of this weight on Gamma0(l) with more zeros than Sturm's bound is zero.
  my(terms = (a + 1) * (l + 1)^2 \ 12 + 2, g = eta(q + O(q^terms)));
  my(eisenstein = (c, k) -> 1 + c * Ser(vector(terms, n, if (n > 1, sigma(n - 1, k))), q));
  my(f = (-1)^((l - 1) / 2) * l * q^((l + a) / 12) * subst(g, q, q^l)^2 * g^(2 * a));
  my(series = [f, eisenstein(240, 3), eisenstein(-504, 5), q * g^24]);
  my(column = e -> my(s = factorback(series, e)); vectorv(terms, n, polcoef(s, n - 1)));
  my(c = matsolve(Mat([column(e) | e <- Vec(exponents)]), -column([l + 1, 0, 0, 0])));
  X^(l + 1) + sum(i = 1, #c, c[i] * factorback([X, E4, E6, Delta], exponents[i]));
}

print("level\tpolynomial");
forprime (l = 5, 23, print(l, "\t", relation(l)));
quit
