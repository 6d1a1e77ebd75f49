\\ Writes fixtures/polynomials.tsv:  gp -q -f scripts/polynomials.gp > fixtures/polynomials.tsv
\\
\\ Each polynomial is a product over the conjugates, as exact series in z = q^(1/N) with roots of
\\ unity, and is printed as PARI prints it.

default(parisizemax, 2^30);
[X, A, B, z, w]; \\ in this order of priority

\\ The series f at (a tau + b)/d, in z, to the precision of N * terms.
conjugate(f, N, terms, a, b) = {
  my(zeta = Mod('w, polcyclo(N, 'w)));
  sum(n = 0, N * terms \ a^2, f(n) * zeta^(a * b * n) * 'z^(a^2 * n), O('z^(N * terms)));
}

eisenstein(k) = n -> if (n, -2 * k / bernfrac(k) * sigma(n, k - 1), 1);
delta(n) = if (n, ramanujantau(n), 0);

\\ A form of level one and weight 2w, given as a series in z, as a polynomial in A and B.
express(f, w, N, terms) = {
  my(a = -3 * Ser(vector(terms, n, eisenstein(4)(n - 1)), 'z), b = -2 * Ser(vector(terms, n, eisenstein(6)(n - 1)), 'z));
  my(powers = [[i, (w - 2 * i) / 3] | i <- [0 .. w \ 2], (w - 2 * i) % 3 == 0]);
  if (!#powers, return(0));
  my(M = matrix(terms, #powers, n, k, polcoef(a^powers[k][1] * b^powers[k][2], n - 1, 'z)));
  my(c = matinverseimage(M, vectorv(terms, n, simplify(lift(polcoef(f, N * (n - 1), 'z))))));
  sum(k = 1, #powers, c[k] * A^powers[k][1] * B^powers[k][2]);
}

fricke(family, N) = {
  my(classes = List());
  fordiv(N, a, for (b = 0, N / a - 1, if (gcd([a, b, N / a]) == 1, listput(classes, [a, b]))));
  my([w, scale] = mapget(Map(["U", [1, 1]; "A", [1, 1]; "B", [1, 1]; "V", [2, -3]; "W", [3, -2];
    "E4", [2, 1]; "E6", [3, 1]; "Delta", [6, 1]]), family));
  my(terms = (w * #classes + 2) \ 6 + 2);
  my(values = (k, c) -> [c * t[1]^k * conjugate(if (k == 12, delta, eisenstein(k)), N, terms, t[1], t[2]) | t <- Vec(classes)]);
  my(roots = values(2 * w, scale), e2 = subst(Ser(vector(terms, n, eisenstein(2)(n - 1)), 'z), 'z, 'z^N));
  if (w == 1, roots = [(r - N * e2) / if (N == 2, 1, 2) | r <- roots]);
  my(P = prod(k = 1, #roots, X - roots[k]), shift = 0);
  if (family == "A" || family == "B",
    shift = if (family == "A", 2, 3);
    my(residues = values(2 * shift, if (shift == 2, -3, -2)));
    P = sum(k = 1, #roots, residues[k] * prod(m = 1, #roots, if (m == k, 1, X - roots[m]))));
  my(degree = #roots - (shift > 0));
  sum(k = 0, degree, X^k * express(polcoef(P, k, X), w * (degree - k) + shift, N, terms));
}

{
print("family\tlevel\tpolynomial");
my(row = (family, N) -> print(family, "\t", N, "\t", fricke(family, N)));
foreach([2, 3, 5, 7], N, foreach(["U", "V", "W", "A", "B", "E4", "E6", "Delta"], family, row(family, N)));
foreach([4, 6], N, foreach(["U", "V", "W", "E4", "E6", "Delta"], family, row(family, N)));
foreach([8, 9, 11, 12], N, row("U", N));
}
quit
