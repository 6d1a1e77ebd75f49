\\ Orders of curves that are counted without modular polynomials.
\\ Usage: gp -q scripts/direct-counts.gp > fixtures/direct-counts.tsv
setrand(1);
row(p, a, b) = printf("%d\t%d\t%d\t%d\n", p, a % p, b % p, ellcard(ellinit([a, b], p)));
primeof(bits, class) = randomprime([2^(bits - 1), 2^bits], class);
print("p\ta\tb\torder");
\\ Random curves, up to the largest field of Mestre's method.
forstep(bits = 15, 63, 4, my(p = primeof(bits, Mod(1, 2))); row(p, random(p), random(p)));
row(precprime(2^63), 1, 1);
\\ Every twist with j = 0 or 1728.
p = primeof(96, Mod(1, 12)); g = lift(znprimroot(p));
for(i = 0, 5, row(p, 0, g^i)); for(i = 0, 3, row(p, g^i, 0));
\\ Supersingular curves: the one with discriminant -7, at primes that are inert for it.
foreach([17, 3, 5, 31], r, row(primeof(130, Mod(r, 56)), -35, 98));
quit;
