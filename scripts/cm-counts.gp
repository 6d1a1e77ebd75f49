\\ Curves with complex multiplication, their orders by PARI, and the method that should count them.
\\ Usage: gp -q -s 512M scripts/cm-counts.gp > fixtures/cm-counts.tsv

setrand(1);

\\ A random twist of a curve over F_p with complex multiplication by the discriminant D.
row(method, D, p) =
{
  my(j = lift(polrootsmod(polclass(D), p)[1]), d = random(p - 1) + 1);
  my(a = 3 * j * (1728 - j) * d^2 % p, b = 2 * j * (1728 - j)^2 * d^3 % p);
  print(strjoin([method, D, p, a, b, ellcard(ellinit([a, b], p))], "\t"));
}

prime_with_symbol(D, bits, symbol) = my(p); until (kronecker(D, p) == symbol, p = randomprime([2^(bits - 1), 2^bits])); p;

\\ A prime p = (t^2 - D v^2)/4 of over 160 bits, for which good(p + 1 - t, p + 1 + t) holds.
norm_prime(D, good) =
{
  while (1,
    my(t = 2^81 + random(2^81), p = (t^2 - D * random(2^73)^2) / 4);
    if (denominator(p) == 1 && ispseudoprime(p) && good(p + 1 - t, p + 1 + t), return(p)));
}

nearly_prime(order, twist) = ispseudoprime(vecmax(factor(order, 1000)[, 1]));
no_large_prime(order, twist) = vecmax(factor(order)[, 1])^2 < order && vecmax(factor(twist)[, 1])^2 < twist;

print("method\tdiscriminant\tp\ta\tb\torder");
{
  foreach ([-7, -8, -11, -12, -16, -19, -27, -28, -43, -67, -163], D,
    row("cm", D, prime_with_symbol(D, 64, 1));
    row("cm", D, prime_with_symbol(D, 72, 1));
    row("supersingular", D, prime_with_symbol(D, 72, -1)));
  foreach ([-15, -20, -23, -339, -9563, -3 * 11^2, -4 * 5^2, -7 * 21^2], D, row("cm", D, norm_prime(D, nearly_prime)));
  foreach ([-15, -56, -3 * 5^2, -4 * 3^2, -7 * 3^2], D, row("cm", D, norm_prime(D, no_large_prime)));
  row("sea", -5003, norm_prime(-5003, no_large_prime));
}
quit;
