\\ Orders of curves that Schoof-Elkies-Atkin must count, by the case that each one meets.
\\ Usage: gp -q -s 1G scripts/counts.gp > fixtures/counts.tsv
setrand(1);
row(kind, p, a, b) = printf("%s\t%d\t%d\t%d\t%d\n", kind, p, lift(Mod(a, p)), lift(Mod(b, p)), ellcard(ellinit([a, b], p)));
with_j(kind, p, j) = my(e = ellinit(ellfromj(j))); row(kind, p, e.a4, e.a6);
primeof(bits) = randomprime([2^(bits - 1), 2^bits]);
\\ A prime modulo which f has a root, and that root.
rootof(f, bits) = while(1, my(p = primeof(bits), r = polrootsmod(f, p)); if(#r, return([p, r[1]])));
print("kind\tp\ta\tb\torder");

\\ Both sides of each count of 50-bit and 52-bit limbs.
{foreach([55, 64, 97, 98, 101, 102, 147, 148, 153, 154, 197, 198, 205, 206, 247, 257, 258, 310], bits,
  my(p = precprime(2^bits)); row("limb edge", p, random(p), random(p)))};

\\ U11, the first that has repeated roots, on the curves with A = B = u.
U11 = substvec(eval([strsplit(line, "\t")[3] | line <- readstr("fixtures/polynomials.tsv"), strsplit(line, "\t")[1 .. 2] == ["U", "11"]][1]), [X, A, B], [x, u, u]);
{foreach(factor(poldisc(U11, x))[, 1], f, if(f != u && f != 4*u + 27,
  for(i = 1, 3, my([p, r] = rootof(f, 120)); row("repeated root of U11", p, r, r))))};

\\ Frobenius is (t + v sqrt(D))/2, a scalar modulo the divisors of v; t = 2 modulo v makes the group nearly square.
{foreach([[-7, 2^5 * 3^2 * 5 * 7 * 11 * 13, 2^60], [-163, 17 * 19 * 23 * 29, 2^60], [-11, 2^62 + 135, 0]], c,
  my([D, v, size] = c, t, p);
  until(p == floor(p) && ispseudoprime(p), if(size, t = random(size), v += 1; t = 2 + v * random(2)); p = (t^2 - D * v^2) / 4);
  my(e = ellinit(ellfromj(polrootsmod(polclass(D), p)[1])), twist = ellinit(elltwist(e)));
  foreach([e, twist], curve, row(if(size, "scalar Frobenius", "nearly square"), p, curve.a4, curve.a6)))};

\\ Conductor 2, 3, 5 or 11 puts a curve one isogeny from j = 0 or 1728. Half of these are supersingular.
{foreach([-12, -27, -75, -363, -16, -36, -100], D, for(i = 1, 2,
  my([p, j] = rootof(polclass(D), 130)); with_j("next to j = 0 or 1728", p, j)))};

\\ Rational torsion points with small abscissas, and a high power of 2 in p - 1.
p = primeof(140);
row("torsion", p, -43, 166); row("torsion", p, -219, 1654); row("torsion", p, -1386747, 368636886);
row("2-adic", 3 * 2^189 + 1, 2, 3);
