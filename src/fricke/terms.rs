//! A polynomial as a list of terms, in `X`, `A`, `B` or in `X`, `E₄`, `E₆`, `Δ`.
//!
//! With `A = −3E₄`, `B = −2E₆` and `E₆² = E₄³ − 1728Δ`, changing the basis of a row of `n`
//! coefficients is a linear substitution by Horner's rule: `O(n²)` small products.

use rug::ops::Pow;
use rug::{Float, Integer, Rational};

use super::eta::EtaRow;
use super::level::index;
use super::polynomial::monomials;
use super::{Family, Polynomial};

/// The variables that a polynomial is written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Basis {
    /// `X` and the coefficients `A`, `B` of the curve `y² = x³ + Ax + B`.
    #[default]
    Weierstrass,
    /// `X`, `E₄ = −A/3`, `E₆ = −B/2` and `Δ = (E₄³ − E₆²)/1728`.
    Eisenstein,
}

impl Basis {
    /// The names of the variables, in the order of [`Term::exponents`].
    pub fn variables(self) -> &'static [&'static str] {
        match self {
            Self::Weierstrass => &["X", "A", "B"],
            Self::Eisenstein => &["X", "E4", "E6", "Delta"],
        }
    }
}

/// A rational multiple of a monomial in the variables of some [`Basis`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Term {
    /// The coefficient.
    pub coefficient: Rational,
    /// The exponents of `X`, `A`, `B` and then 0, or those of `X`, `E₄`, `E₆`, `Δ`.
    pub exponents: [u32; 4],
}

impl Term {
    /// The term with this coefficient and these exponents.
    pub fn new(coefficient: impl Into<Rational>, exponents: [u32; 4]) -> Self {
        Self { coefficient: coefficient.into(), exponents }
    }
}

impl Polynomial {
    /// Its non-zero terms, by decreasing powers of `X` and then of `A` or `E₄`. The exponent of
    /// `E₆` is 0 or 1. [`Family::Eta`] is held in [`Basis::Eisenstein`], and far longer in the other.
    pub fn terms(&self, basis: Basis) -> Vec<Term> {
        let mut terms = Vec::new();
        for (r, row) in self.rows.iter().enumerate() {
            if self.family == Family::Eta {
                terms.extend(self.eta_terms(r, basis));
                continue;
            }
            let weight = self.family.row_weight(r);
            let mut push = |c: Integer, [i, j, m]: [usize; 3]| {
                if c != 0 {
                    terms.push(Term::new(
                        (c, &self.denominator),
                        [self.degree() - r, i, j, m].map(|e| e as u32),
                    ));
                }
            };
            let exponents: Vec<_> = monomials(weight).collect();
            let descending = exponents.into_iter().rev();
            match basis {
                Basis::Weierstrass => {
                    row.iter().rev().zip(descending).for_each(|(c, (i, j))| push(c.clone(), [i, j, 0]));
                }
                Basis::Eisenstein => {
                    let row = to_eisenstein(row, weight);
                    row.into_iter().zip(descending).for_each(|(c, (i, j))| push(c, [i, j % 2, j / 2]));
                }
            }
        }
        terms
    }

    /// The non-zero terms of row `r` of the family `Eta`.
    fn eta_terms(&self, r: usize, basis: Basis) -> Vec<Term> {
        let layout = EtaRow::new(self.level, r);
        let row = self.rows[r].iter().map(|c| Rational::from((c, &self.denominator)));
        let term = |(c, [i, j, m]): (Rational, [usize; 3])| {
            (c != 0).then(|| Term::new(c, [self.degree() - r, i, j, m].map(|e| e as u32)))
        };
        if basis == Basis::Eisenstein || layout.len == 0 {
            return row.zip(layout.monomials()).filter_map(term).collect();
        }
        let weight = self.family.weight(self.level, r);
        let whole: Vec<Rational> = std::iter::repeat_n(Rational::new(), layout.delta).chain(row).collect();
        let exponents: Vec<_> = monomials(weight).map(|(i, j)| [i, j, 0]).collect();
        from_eisenstein(&whole, weight).into_iter().zip(exponents).rev().filter_map(term).collect()
    }

    /// The member of the family `Eta` with these rows of their whole weights, or why there is none.
    fn from_whole_rows(level: u32, basis: Basis, rows: Vec<Vec<Rational>>) -> Result<Self, String> {
        let mut whole = Self::from_fractions(Family::Eta, level, rows);
        let degree = whole.degree();
        for (r, row) in whole.rows.iter_mut().enumerate() {
            if basis == Basis::Weierstrass {
                *row = to_eisenstein(row, Family::Eta.weight(level, r));
            }
            let delta = EtaRow::new(level, r).delta;
            if row.drain(..delta.min(row.len())).any(|c| c != 0) {
                return Err(format!(
                    "the coefficient of X^{} is not a multiple of Delta^{delta}",
                    degree - r
                ));
            }
        }
        let common = whole.rows.iter().flatten().fold(whole.denominator.clone(), Integer::gcd);
        whole
            .rows
            .iter_mut()
            .flatten()
            .chain([&mut whole.denominator])
            .for_each(|c| c.div_exact_mut(&common));
        Ok(whole)
    }

    /// The natural logarithm of its largest coefficient, divided by `ψ(N) ln N`. At a prime level
    /// `ψ(ℓ) = ℓ + 1`.
    pub fn relative_height(&self, basis: Basis) -> f64 {
        let largest =
            self.terms(basis).into_iter().map(|term| term.coefficient.abs()).max().unwrap_or_default();
        Float::with_val(64, largest).ln().to_f64() / (index(self.level) as f64 * f64::from(self.level).ln())
    }

    /// The polynomial whose row `r` is `Σ rows[r][m] Δᵐ E₄ⁱ E₆ʲ`, with `j` 0 or 1.
    pub(super) fn from_eisenstein(family: Family, level: u32, rows: Vec<Vec<Rational>>) -> Self {
        let convert = |(r, row): (usize, Vec<Rational>)| from_eisenstein(&row, family.row_weight(r));
        Self::from_fractions(family, level, rows.into_iter().enumerate().map(convert).collect())
    }

    /// The sum of `terms`, or why it cannot have the degree and the weight of this family and level.
    pub(crate) fn from_terms(
        family: Family,
        level: u32,
        basis: Basis,
        terms: &[Term],
    ) -> Result<Self, String> {
        let degree = family.degree(level);
        let terms = || terms.iter().filter(|term| term.coefficient != 0);
        match terms().map(|term| term.exponents[0] as usize).max() {
            None => return Err("it is zero".into()),
            Some(found) if found != degree => {
                return Err(format!("its degree in X is {found}, not {degree}"));
            }
            Some(_) => {}
        }
        let empty_row = |r| vec![Rational::new(); monomials(family.weight(level, r)).len()];
        let mut rows: Vec<_> = (0..=degree).map(empty_row).collect();
        // Changing the basis divides by less than 6 for each unit of weight, and by nothing else.
        let allowed = Integer::from(6).pow(2 * family.weight(level, degree) as u32);
        for term in terms() {
            let [x, i, j, m] = term.exponents.map(u64::from);
            let r = degree - x as usize;
            let weight = 4 * i + 6 * j + 12 * m;
            let expected = 2 * family.weight(level, r) as u64;
            if weight != expected {
                return Err(format!(
                    "the coefficient of X^{x} has a term of weight {weight}, not {expected}"
                ));
            }
            if !allowed.is_divisible(term.coefficient.denom()) {
                return Err(format!("the coefficient of X^{x} has an impossible denominator"));
            }
            match basis {
                Basis::Weierstrass if m > 0 => return Err("a term in X, A, B has a fourth exponent".into()),
                Basis::Weierstrass => rows[r][i as usize / 3] += &term.coefficient,
                Basis::Eisenstein => {
                    // E₆² = E₄³ − 1728Δ, by the binomial theorem.
                    let mut part = term.coefficient.clone();
                    for k in 0..=j / 2 {
                        rows[r][(m + k) as usize] += &part;
                        part = part * -1728 * (j / 2 - k) / (k + 1);
                    }
                }
            }
        }
        Ok(match basis {
            _ if family == Family::Eta => Self::from_whole_rows(level, basis, rows)?,
            Basis::Weierstrass => Self::from_fractions(family, level, rows),
            Basis::Eisenstein => Self::from_eisenstein(family, level, rows),
        })
    }
}

/// `AⁱBʲ / E₄ⁱE₆ʲ`.
fn monomial_scale((i, j): (usize, usize)) -> Integer {
    Integer::from(-3).pow(i as u32) * Integer::from(-2).pow(j as u32)
}

/// One step of Horner's rule on a polynomial in `y`: `sum ← sum · (1 − slope · y) + constant`.
fn horner_step(sum: &mut Vec<Integer>, slope: u32, constant: Integer) {
    sum.push(Integer::new());
    for k in (1..sum.len()).rev() {
        let (lower, upper) = sum.split_at_mut(k);
        upper[0] -= &lower[k - 1] * slope;
    }
    sum[0] += constant;
}

/// A row in `A`, `B`, rewritten by increasing powers of `Δ`.
fn to_eisenstein(row: &[Integer], weight: usize) -> Vec<Integer> {
    let mut sum = Vec::new();
    for (c, monomial) in row.iter().zip(monomials(weight)) {
        horner_step(&mut sum, 1728, monomial_scale(monomial) * c);
    }
    sum
}

/// The inverse of [`to_eisenstein`].
fn from_eisenstein(row: &[Rational], weight: usize) -> Vec<Rational> {
    let mut denominator = row.iter().fold(Integer::from(1), |lcm, c| lcm.lcm(c.denom()));
    let mut sum = Vec::new();
    for (step, c) in row.iter().rev().enumerate() {
        denominator *= if step == 0 { 1 } else { 1728 };
        horner_step(&mut sum, 1, (c.clone() * &denominator).into_numer_denom().0);
    }
    let divide = |(c, monomial)| Rational::from((c, monomial_scale(monomial) * &denominator));
    sum.into_iter().rev().zip(monomials(weight)).map(divide).collect()
}
