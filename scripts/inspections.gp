\\ What `sea inspect` reports, for curves with groups of many shapes.
\\ Usage: gp -q scripts/inspections.gp > fixtures/inspections.tsv
setrand(1);
row(p, ainvs) =
{
  my(E = ellinit(ainvs, p), N, n, group, degree);
  if(#E == 0, return);
  N = ellcard(E);
  n = if(N == 1, 0, vecmax(factor(N)[, 1]));
  group = concat(ellgroup(E), [1, 1]);
  degree = if(n == 0 || n == p, 0, znorder(Mod(p, n)));
  print(strjoin([p, strjoin(ainvs, ","), N, group[1], group[2], n, degree, coredisc((p + 1 - N)^2 - 4 * p)], "\t"));
}
print("p\tainvs\torder\tn1\tn2\tprime\tembedding_degree\tcm_discriminant");
foreach([2, 3, 5, 7], p, for(i = 1, 12, row(p, vector(5, j, random(p)))));
row(3, [0, 0, 0, 2, 0]); row(3, [0, 0, 0, 1, 0]); row(2, [0, 0, 1, 1, 1]);
\\ Much of p - 1 is smooth, so that many groups have two factors.
foreach([73, 433, 2161], p, for(i = 1, 12, row(p, [0, 0, 0, random(p), random(p)])));
forstep(bits = 20, 90, 10, my(p = randomprime(2^bits)); row(p, vector(5, j, random(p))));
\\ Groups that are square or nearly so, among the twists with j = 1728 and j = 0.
n = 2^10 * 3^5 * 1000003; while(!isprime(n^2 + 1), n += 2^10 * 3^5);
for(a = 1, 7, row(n^2 + 1, [0, 0, 0, a, 0]));
n = 5^9 * 7^4; while(!isprime(n^2 + n + 1), n += 5^9);
for(b = 1, 12, row(n^2 + n + 1, [0, 0, 0, 0, b]));
\\ Supersingular, with the groups Z/2^60 x Z/2 and Z/2^61.
row(2^61 - 1, [0, 0, 0, -1, 0]); row(2^61 - 1, [0, 0, 0, 1, 0]);
quit;
