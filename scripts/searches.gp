\\ The first three hits of some walks of `sea search`, by counting every candidate.
\\ Usage: gp -q scripts/searches.gp > fixtures/searches.tsv
\\ Whether n is a prime times one of the cofactors.
fits(n, cofactors) = #select(h -> n % h == 0 && isprime(n / h), cofactors) > 0;
row(p, options, equation, from, step, cofactors, twists) =
{
  my(hits = List(), i = 0, E, N);
  while(#hits < 3,
    E = ellinit(equation(from + i * step), p);
    if(#E > 0,
      N = ellcard(E);
      if(fits(N, cofactors) && (#twists == 0 || fits(2 * p + 2 - N, twists)), listput(hits, Str(i, ":", N))));
    i++);
  print("--p ", p, " --from ", from, " --step ", step, " ", options, "\t", strjoin(Vec(hits), " "));
}
short(b) = [-3, b];
montgomery(A) = [0, A, 0, 1, 0];
edwards(a) = d -> [0, 2 * (a + d), 0, (a - d)^2, 0];
p = 2^40 - 87; q = 2^40 + 15;
print("options\tcandidate:order");
row(p, "--a -3", short, 1, 1, [1], []);
row(q, "--twist-secure", short, -5, 1, [1], [1]);
row(p, "--a 7 --cofactor 6", b -> [7, b], 0, -1, [6], []);
row(p, "--max-cofactor 10 --max-twist-cofactor 3", short, 1, 1, [1..10], [1..3]);
row(p, "--form montgomery --twist-secure", montgomery, 6, 4, [8], [4]);
row(q, "--form montgomery --twist-secure", montgomery, 6, 4, [4], [4]);
row(q, "--form edwards", edwards(1), -1, -1, [4], []);
row(p, "--form twisted-edwards --cofactor 8", edwards(-1), 1, 1, [8], []);
row(2^80 - 65, "--a -3", short, 1, 1, [1], []);
quit;
